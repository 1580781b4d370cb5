"""Finding a model's parameters, and how sure they are."""

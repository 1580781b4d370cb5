"""Models with their parameters set."""

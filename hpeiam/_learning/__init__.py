"""Training a corrector on past projects."""

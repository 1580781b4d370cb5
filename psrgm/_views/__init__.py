"""Text and plots, made from arrays and tables."""

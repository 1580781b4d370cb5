"""What one heading or one cell says, taken alone."""

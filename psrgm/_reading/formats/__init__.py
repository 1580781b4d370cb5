"""From bytes or a DataFrame to a table of text cells."""

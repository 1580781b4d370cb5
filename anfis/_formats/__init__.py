"""A system as JSON, as a .fis file and as sentences."""

"""Untrained rules that cover the data."""

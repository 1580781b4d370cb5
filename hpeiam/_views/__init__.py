"""Sentences, plots and tables, made from plain values."""

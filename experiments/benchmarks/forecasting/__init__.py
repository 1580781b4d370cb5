"""Forecast accuracy and odds, cross-validated by project, beside the peers."""

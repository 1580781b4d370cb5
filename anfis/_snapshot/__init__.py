"""Evaluating a network with numpy alone."""

"""Argument checks, files, parallel work and numbers in words."""

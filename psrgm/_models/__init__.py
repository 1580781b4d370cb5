"""The model catalogue. Importing a family's module registers its models."""

from . import classic, dependent, distributions, gaps, imperfect, learning, two_dimensional, uncertain  # noqa: F401

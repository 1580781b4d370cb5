"""A fuzzy system as plain values, and its scaling."""

from anfis._system.values import Membership, Rule, System, Variable

# Where the first release's pickles look.
__all__ = ["Membership", "Rule", "System", "Variable"]

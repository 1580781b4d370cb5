"""The evidence, the answers and the gate, from a predictive curve."""

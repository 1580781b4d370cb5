"""From failure data to a predictive curve: the plain model, the corrector and the loop."""

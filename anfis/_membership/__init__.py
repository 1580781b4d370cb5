"""The kinds of membership function."""

from anfis._membership.kinds import _Bell, _Gaussian, _Sigmoid, _Trapezoid, _Triangle, _TwoSidedGaussian

# Where the first release's pickles look.
__all__ = ["_Bell", "_Gaussian", "_Sigmoid", "_Trapezoid", "_Triangle", "_TwoSidedGaussian"]

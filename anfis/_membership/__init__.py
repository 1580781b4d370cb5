"""The kinds of membership function."""

from anfis._membership import piecewise, smooth

# Where the first release's pickles look.
_Bell, _Gaussian, _TwoSidedGaussian, _Sigmoid = smooth.Bell, smooth.Gaussian, smooth.TwoSidedGaussian, smooth.Sigmoid
_Triangle, _Trapezoid = piecewise.Triangle, piecewise.Trapezoid

"""Closed forms that hold only in the plane."""

import mpmath
import numpy as np
from scipy.special import ellipkm1

DIGITS = 50


def coplanar_strips(first, gap, second):
    """The capacitance between strips of these widths on one line.

    The Schwarz–Christoffel map takes each half plane to a rectangle, whose sides are in the ratio K(1 − m)/K(m), where
    m is the cross-ratio of the four ends. (Smythe, Static and Dynamic Electricity, ch. 4.)
    """
    product = (first + gap) * (gap + second)
    m = gap * (first + gap + second) / product
    return 2 * ellipkm1(m) / ellipkm1(first * second / product)


class JournalBearing:
    """The inner circle of a nested `Pair` turns anticlockwise at the speed 1, in a fluid of viscosity 1.

    With H = cosh ξ − cos η, the stream function has Hψ = f(ξ) + g(ξ)·cos η, where
        f = (A + Bξ)·cosh ξ + (C + Dξ)·sinh ξ  and  g = E·cosh 2ξ + F·sinh 2ξ + G − Bξ.
    It is Q on the journal and 0 on the bearing. (Jeffery, Proc. R. Soc. A 101, 1922.)
    """

    def __init__(self, pair):
        self.pair = pair
        rows = []
        with mpmath.workdps(DIGITS):
            for xi, level in ((mpmath.mpf(pair.first_xi), 1), (mpmath.mpf(pair.second_xi), 0)):
                for terms in (self._f_terms, self._g_terms):
                    # The last unknown is Q. The terms of a constant ψ are cosh ξ in f, and −1 in g.
                    value, slope = (mpmath.cosh(xi), mpmath.sinh(xi)) if terms == self._f_terms else (-1, 0)
                    rows += [[*terms(xi), -level * value], [*self._slopes(terms, xi), -level * slope]]
            # The speed is H/c·∂ψ/∂ξ, which adds c to f′ on the journal.
            self.amounts = list(mpmath.lu_solve(rows, [0, pair.focus, 0, 0, 0, 0, 0, 0]))[:7]

    @staticmethod
    def _f_terms(xi):
        return [mpmath.cosh(xi), xi * mpmath.cosh(xi), mpmath.sinh(xi), xi * mpmath.sinh(xi), 0, 0, 0]

    @staticmethod
    def _g_terms(xi):
        return [0, -xi, 0, 0, mpmath.cosh(2 * xi), mpmath.sinh(2 * xi), 1]

    @staticmethod
    def _slopes(terms, xi):
        return [mpmath.diff(lambda x, j=j: terms(x)[j], xi) for j in range(7)]

    def _stream(self, x, y):
        focus, height = mpmath.mpf(self.pair.focus), y - self.pair.middle
        far, near = mpmath.hypot(x, height + focus), mpmath.hypot(x, height - focus)
        xi, cosine = mpmath.log(far / near), (x**2 + height**2 - focus**2) / (far * near)
        f, g = mpmath.fdot(self.amounts, self._f_terms(xi)), mpmath.fdot(self.amounts, self._g_terms(xi))
        return (f + g * cosine) / (mpmath.cosh(xi) - cosine)

    def velocity(self, points):
        """(∂ψ/∂y, −∂ψ/∂x)"""
        with mpmath.workdps(DIGITS):
            slopes = [[mpmath.diff(self._stream, p, order) for order in ((0, 1), (1, 0))] for p in points.tolist()]
        return np.array(slopes, float) * [1, -1]

    def force(self):
        """On the journal. D's term is −D/c·y·log r near the focus: a Stokeslet of the strength 4πD/c along x."""
        return np.array([-4 * np.pi * float(self.amounts[3]) / self.pair.focus, 0.0])

    def torque(self, height):
        """On the journal, about this height on the axis. Near the focus ψ holds the rotlet −(B + D)·log r."""
        _, B, _, D = self.amounts[:4]
        lever = self.pair.middle + self.pair.focus - height
        return -4 * np.pi * float(B + D) - lever * self.force()[0]

"""Special functions in the forms that the generator works with: short derivatives, and arguments that do not cancel."""

from typing import ClassVar

import sympy as sp


class Reduced(sp.Function):
    """a(ν, u) = C_ν(u)/u^ν for a cylinder function C.

    Its derivative is one term and its expansion involves u² alone, so derivatives of a radial kernel
    stay short and need no square root:

        a(ν)' = slope·u·a(ν+1)        u²·a(ν+1) = −2ν·slope·a(ν) + back·a(ν−1)
    """

    cylinder: ClassVar[type[sp.Function]]
    slope = back = -1
    regular = False

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        order, u = self.args
        return self.slope * u * self.func(order + 1, u)

    def familiar(self) -> sp.Expr:
        return self.cylinder(*self.args) / self.args[1] ** self.args[0]


class ReducedJ(Reduced):
    cylinder, regular = sp.besselj, True


class ReducedY(Reduced):
    cylinder = sp.bessely


class ReducedH1(Reduced):
    cylinder = sp.hankel1


class ReducedH2(Reduced):
    cylinder = sp.hankel2


class ReducedI(Reduced):
    cylinder, regular, slope, back = sp.besseli, True, 1, 1


class ReducedK(Reduced):
    cylinder, back = sp.besselk, 1


CYLINDERS: dict[type[sp.Function], type[Reduced]] = {kind.cylinder: kind for kind in Reduced.__subclasses__()}


class Elliptic(sp.Function):
    """A complete elliptic integral as a function of q = 1 − m, which vanishes where the integral is singular.

    Besides K there are B = (E − qK)/m and C = (K − 2B)/m, in which the derivatives of K and E do not divide by m.
    """

    def familiar(self) -> sp.Expr:
        m = 1 - self.args[-1]
        return self.combined(sp.elliptic_k(m), sp.elliptic_e(m))

    def combined(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        """From K and E."""
        raise NotImplementedError


class EllipticK(Elliptic):
    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -EllipticB(q := self.args[0]) / q / 2

    def combined(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        return first


class EllipticB(Elliptic):
    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -EllipticC(self.args[0]) / 2

    def combined(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        return (second - self.args[0] * first) / (1 - self.args[0])


class EllipticC(Elliptic):
    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return (2 * self - EllipticB(q := self.args[0]) / q / 2) / (1 - q)

    def combined(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        return ((1 + self.args[0]) * first - 2 * second) / (1 - self.args[0]) ** 2


def second_kind(q: sp.Expr) -> sp.Expr:
    """E(1 − q)."""
    return (1 - q) * EllipticB(q) + q * EllipticK(q)


class EllipticPi(sp.Function):
    """Π(1 − p | 1 − q), of the third kind."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        p, q = self.args
        if argindex == 2:
            return (self - second_kind(q) / q) / (2 * (q - p))
        rest = (p - q) * EllipticK(q) + ((1 - p) ** 2 - 1 + q) * self
        return (second_kind(q) + rest / (1 - p)) / (2 * p * (p - q))

    def familiar(self) -> sp.Expr:
        return sp.elliptic_pi(1 - self.args[0], 1 - self.args[1])


INTERNAL = (Reduced, Elliptic, EllipticPi)

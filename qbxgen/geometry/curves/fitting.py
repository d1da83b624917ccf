"""Polynomial fits of a curve's velocity, resolved to the noise in the user's function."""

from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry import polynomials
from qbxgen.geometry.curves.chart import TERMS, TICKS, to_ticks
from qbxgen.geometry.curves.formulas import Function
from qbxgen.support.double_double import EPS
from qbxgen.support.indexing import blocks, expand

SAMPLES = 48
# Samples keep this far from a piece's ends, where a piecewise function may give its neighbour's value.
MARGIN = 2.0**-47
MAX_EXTRA_PIECES = 100_000
_SCATTERED = (np.arange(1, 25) * 0.6180339887498949) % 1 * 0.999


class Pieces(NamedTuple):
    lower: np.ndarray
    upper: np.ndarray
    velocity: np.ndarray
    noise: np.ndarray
    resolved: np.ndarray

    def take(self, index: np.ndarray) -> "Pieces":
        return Pieces(*(array[index] for array in self))

    @staticmethod
    def joined(parts: list["Pieces"]) -> "Pieces":
        return Pieces(*map(np.concatenate, zip(*parts, strict=True)))

    def jets(self, end: int, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The first `count` derivatives of γ at s = end, and their errors: each (count, p)."""
        scale = 2 / (self.upper - self.lower)
        growth = scale * _degree(self.velocity) ** 2
        series, values = self.velocity, []
        for order in range(count):
            values.append(series @ float(end) ** np.arange(TERMS) * scale**order)
            series = polynomials.derivative(series)
        return np.array(values), self.noise * growth ** np.arange(count)[:, None]


def _degree(series: np.ndarray) -> np.ndarray:
    """A little more than the degree, since the first terms that were dropped count as error."""
    return 3 + ((series != 0) * np.arange(series.shape[1])).max(axis=1)


def on_ticks(t: np.ndarray) -> np.ndarray:
    return to_ticks(t) / float(TICKS)


def _sample(function: Function, lower: np.ndarray, upper: np.ndarray, s: np.ndarray) -> np.ndarray:
    lower, upper = lower[:, None], upper[:, None]
    margin = np.minimum(MARGIN, (upper - lower) / 4)
    return function(np.clip(lower + (upper - lower) * ((s + 1) / 2), lower + margin, upper - margin))


def measure_noise(function: Function) -> float:
    """The error of one value, seen on intervals so short that any curve is a polynomial there."""
    values = _sample(function, _SCATTERED, _SCATTERED + 2.0**-20, polynomials.chebyshev_rule(SAMPLES)[0])
    tails = np.abs(polynomials.coefficients(values)[:, TERMS:]).max(axis=1)
    return 4 * float(np.sort(tails)[-6])


def fourier_derivative(position: Function, noise: float) -> Function | None:
    """dγ/dt if γ is a short Fourier series to rounding: that loses two digits fewer than polynomials do."""
    count = 2048
    values = position(np.arange(count) / count)
    modes = np.fft.fft(values - values[0]) / count
    k = np.fft.fftfreq(count, 1 / count)
    level = max(noise, EPS * np.abs(values).max()) / 4
    highest = np.abs(k[np.abs(modes) > level]).max(initial=0)
    # Modes that die away slowly are a weak singularity, not yet noise.
    rest = np.where(np.abs(k) > 1.25 * highest + 1, modes, 0)
    if not 0 < highest <= 200 or np.abs(np.fft.ifft(rest)).max() * count > 32 * level:
        return None
    keep = (np.abs(modes) > level / 2) & (np.abs(k) <= highest + 2) & (k != 0)
    k, modes = k[keep], modes[keep]
    # A mode above the grid's limit would pass for a low one.
    guess = np.exp(2j * np.pi * np.outer(_SCATTERED, k)) @ modes - modes.sum() + values[0]
    if np.abs(guess - position(_SCATTERED)).max() > 1000 * level:
        return None
    return lambda t: np.exp(2j * np.pi * t[..., None] * k) @ (2j * np.pi * k * modes)


class Fitter:
    """Fits `function`, which is the velocity or, with `differentiate`, the position."""

    def __init__(self, function: Function, differentiate: bool) -> None:
        self.function, self.differentiate = function, differentiate
        self.noise = measure_noise(function)

    def fit(self, lower: np.ndarray, upper: np.ndarray) -> Pieces:
        return Pieces.joined([self._fit(lower[part], upper[part]) for part in blocks(len(lower), 2048)])

    def _fit(self, lower: np.ndarray, upper: np.ndarray) -> Pieces:
        width, terms = upper - lower, TERMS + self.differentiate
        values = _sample(self.function, lower, upper, np.r_[polynomials.chebyshev_rule(SAMPLES)[0], -1, 1])
        series = polynomials.coefficients(values[:, :-2])
        sizes = np.abs(series)
        slope = 2 * (sizes[:, 1] + 4 * sizes[:, 2]) / width
        blur = np.where(width < 4096 * MARGIN, MARGIN / 16, EPS * upper / 2)  # of t itself
        noise = np.maximum(self.noise / 2, EPS * np.abs(values).max(axis=1) + slope * blur)
        # A flat tail just above that estimate is noise too, and no bisection would lower it.
        tail, far = sizes[:, terms:].max(axis=1), sizes[:, -12:].max(axis=1)
        noise = np.where((tail < 2 * far) & (tail < 30 * noise), np.maximum(noise, tail), noise)
        significant = np.maximum.accumulate(sizes[:, terms - 1 :: -1], axis=1)[:, ::-1] > noise[:, None] / 2
        significant[:, : 1 + self.differentiate] = True
        series = series[:, :terms] * significant
        # The two probes see what hides between the outermost samples and the ends.
        ends = series @ np.array([-1.0, 1.0]) ** np.arange(terms)[:, None]
        miss = np.abs(ends - values[:, -2:]).max(axis=1)
        steepest = 2 * (np.abs(series) @ np.arange(terms) ** 2) / width
        resolved = (tail <= noise) & (miss <= 16 * noise + 2 * MARGIN * steepest)
        if self.differentiate:
            series = polynomials.derivative(series)[:, :TERMS] * (2 / width)[:, None]
            noise = noise * _degree(series) ** 2 * 2 / width
        return Pieces(lower, upper, series, noise, resolved)

    def cover(self, knots: np.ndarray) -> tuple[Pieces, np.ndarray]:
        """Bisect between `knots` until resolved. Also the (q, 2) short intervals where bisection ended."""
        counts = np.ceil(np.diff(knots) * 8 - 1e-9).clip(1).astype(int)
        arc, j = expand(counts)
        lower = on_ticks(knots[arc] + np.diff(knots)[arc] * (j / counts[arc]))
        upper = np.append(lower[1:], 1.0)
        room = MAX_EXTRA_PIECES + 8 * len(knots)
        done: list[Pieces] = []
        suspects = [np.empty((0, 2))]
        while len(lower):
            if (room := room - len(lower) // 2) < 0:
                raise QbxError(
                    f"the curve is too rough or noisy to resolve, as near t = {np.median(lower):.9g}; "
                    "smooth it, or list its corners and breaks"
                )
            pieces = self.fit(lower, upper)
            final = pieces.resolved | (upper - lower <= 2 * MARGIN)
            if done:
                last = final[::2] & final[1::2] & (upper[1::2] - lower[::2] < 2.0**-8)
                suspects.append(np.column_stack([lower[::2], upper[1::2]])[last])
            done.append(pieces.take(final))
            lower, upper = lower[~final], upper[~final]
            middle = on_ticks((lower + upper) / 2)
            lower, upper = np.column_stack([lower, middle]).ravel(), np.column_stack([middle, upper]).ravel()
        pieces = Pieces.joined(done)
        return pieces.take(np.argsort(pieces.lower)), np.concatenate(suspects)

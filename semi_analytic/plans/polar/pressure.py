"""Orthogonal series for the contact pressure on a disc or a ring, and the ground's flexibility in them.

On elastic ground every term has the inverse square root of the edges. Flexibility is the integral over r dr of one
term times the settlement under another, in one harmonic.
"""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import gammaln, hankel1e, loggamma, spherical_jn

from cases.results.approximation import require_memory
from cases.values import Array
from semi_analytic.grounds.layers import compliance
from semi_analytic.numerics.filters import taper
from semi_analytic.numerics.quadrature import gauss, graded
from semi_analytic.plans.polar.grid import Zone
from semi_analytic.plans.polar.plate import Plate

_DECAY = 32.0
"""What the layers add is negligible at wave numbers beyond this, over the length on which it is smooth."""
_PHASE = 9.0
"""The radians of the last term that one panel interpolates."""


class Series:
    """The terms on one zone of contact, with `harmonics` harmonics.

    They resolve the wave number `degree`, unless `terms` fixes their number in every harmonic.
    """

    def __init__(self, plate: Plate, zone: Zone, degree: int, harmonics: int, terms: int | None = None) -> None:
        self.plate, self.zone, self.degree, self.harmonics, self._terms = plate, zone, degree, harmonics, terms

    @staticmethod
    def on(plate: Plate, zone: Zone, degree: int, harmonics: int, terms: int | None = None) -> "Series":
        return (_Chebyshev if zone.low else _Jacobi)(plate, zone, degree, harmonics, terms)

    @property
    def panels(self) -> int:
        """How many a grid needs."""
        raise NotImplementedError

    def count(self, n: int) -> int:
        raise NotImplementedError

    def regular(self, n: int, t: Array) -> Array:
        """The terms, in columns. On elastic ground they are multiplied by dr/dt, which cancels the edges' root."""
        raise NotImplementedError

    def taper(self, n: int, share: float = 1.0) -> Array:
        """The filter's factor for each term, on this `share` of the series. A fixed number of terms is not filtered."""
        return np.ones(self._terms) if self._terms else self._taper(n, share)

    def flexibility(self, n: int) -> Array:
        plate = self.plate
        if plate.modulus:
            return np.eye(self.count(n)) / (plate.modulus * plate.radius**2)
        assert plate.influence
        matrix = self._half_space(n) * 2 / (plate.influence.modulus * plate.radius)
        return np.asarray(matrix + self._layers(n) if math.isfinite(plate.influence.smoothness) else matrix)

    def _taper(self, n: int, share: float) -> Array:
        raise NotImplementedError

    def _half_space(self, n: int) -> Array:
        """With the kernel that is the integral of J_n(k r) J_n(k s) over k."""
        raise NotImplementedError

    def _layers(self, n: int) -> Array:
        raise NotImplementedError


class _Jacobi(Series):
    """r^n (1 - r^2)^alpha P_m^(alpha, n)(2 r^2 - 1), with alpha = -1/2, or 0 on springs (Bosakov 2006, 3.1 to 3.4).

    The first are spherical harmonics of degree n + 2 m, seen from above. They make the half-space diagonal, and their
    Hankel transforms are spherical Bessel functions.
    """

    @property
    def panels(self) -> int:
        return 1 + math.ceil(self._highest * math.pi / 2 / _PHASE)

    @property
    def _highest(self) -> int:
        return max(n + 2 * self.count(n) for n in range(self.harmonics))

    def count(self, n: int) -> int:
        return self._terms or (self.degree - n) // 2 + 1

    def regular(self, n: int, t: Array) -> Array:
        alpha, r = -0.5 if self.plate.influence else 0.0, np.sin(math.pi / 2 * t)
        m = np.arange(1, self.count(n) + 1)
        total = 2 * m + n + alpha
        middle = np.append((n - alpha) / (n + alpha + 2), (n * n - alpha**2) / (total * (total + 2)))
        step = 2 / total * np.sqrt(m * (m + n) * (m + alpha) * (m + n + alpha) / (total**2 - 1))
        out = np.empty((len(m), len(t)))
        out[0] = r**n * math.sqrt(2 * math.exp(gammaln(n + alpha + 2) - gammaln(n + 1) - gammaln(alpha + 1)))
        x = 2 * r * r - 1
        for j in range(len(m) - 1):
            out[j + 1] = ((x - middle[j]) * out[j] - (step[j - 1] * out[j - 1] if j else 0)) / step[j]
        return np.asarray(out.T * (math.pi / 2 if alpha else 1 / self.zone.high))

    def _taper(self, n: int, share: float) -> Array:
        return taper((n + 2 * np.arange(self.count(n))) / (self.degree + 1) / share)

    def _eigenvalues(self, n: int) -> Array:
        m = np.arange(self.count(n))
        logarithm = gammaln(m + n + 0.5) + gammaln(m + 0.5) - gammaln(m + n + 1) - gammaln(m + 1)
        return np.asarray(self.zone.high * np.exp(logarithm) / 2)

    def _half_space(self, n: int) -> Array:
        return np.diag(self._eigenvalues(n))

    def _layers(self, n: int) -> Array:
        m = np.arange(self.count(n))
        norms = (-1.0) ** m * np.sqrt(self._eigenvalues(n) * 2 * (2 * (n + 2 * m) + 1) / math.pi)
        return np.asarray(norms[:, None] * self._products[np.ix_(n + 2 * m, n + 2 * m)] * norms)

    @cached_property
    def _products(self) -> Array:
        influence, size = self.plate.influence, self.plate.radius * self.zone.high
        assert influence
        reach = _DECAY * size / influence.smoothness
        require_memory(4 * reach * (self._highest + 100))
        k, weights = gauss(np.union1d(np.geomspace(1e-13 * reach, reach, 45), np.arange(0, reach, 6.0)), 16)
        excess = compliance(influence.profile, k / size) - 2 / influence.modulus
        orders = np.arange(0, self._highest, 1 if self.harmonics > 1 else 2)
        bessel = np.zeros((self._highest, len(k)))
        bessel[orders] = spherical_jn(orders[:, None], k)
        return np.asarray(bessel * (weights * excess / self.plate.radius) @ bessel.T)


class _Chebyshev(Series):
    """Chebyshev polynomials in ln r with their weight, over r^(3/2); on springs, Legendre polynomials over r.

    The half-space's kernel Q_(n-1/2)(cosh(ln r - ln s)) / (pi sqrt(r s)) is then a convolution in ln r.
    """

    @property
    def panels(self) -> int:
        influence = self.plate.influence
        layers = self.zone.stretch * self.plate.radius / influence.smoothness / 2 if influence else 0.0
        steepest = (self.harmonics / 2 + 4) * self.zone.half
        return 1 + math.ceil(max(max(self._count, steepest) * math.pi / _PHASE, layers))

    @cached_property
    def _count(self) -> int:
        return self._terms or self._resolving(self.degree) + math.ceil(1.5 * math.sqrt(self.degree))

    def _resolving(self, wave_number: float) -> int:
        return math.ceil(wave_number * self.zone.stretch / math.pi + 2 * self.zone.half)

    def count(self, n: int) -> int:
        return self._count

    def regular(self, n: int, t: Array) -> Array:
        m, r = np.arange(self._count), self.zone.radius(t)[:, None]
        if self.plate.influence:
            return np.asarray(math.pi * np.cos(math.pi * np.outer(t, m)) / np.sqrt(r))
        return np.asarray(legvander(np.cos(math.pi * t), m[-1]) * np.sqrt((m + 0.5) / self.zone.half) / r)

    def _taper(self, n: int, share: float) -> Array:
        return np.asarray(
            taper(np.arange(self._count) / self._count / share) * taper(np.array((n > 1) * n / self.harmonics / share))
        )

    def _half_space(self, n: int) -> Array:
        x, weights, left, right = self._bessel_rule
        symbol, m = self._symbols[n] * weights, np.arange(self._count)
        real = np.isreal(x)
        products = (left[:, real].real * symbol[real].real) @ left[:, real].real.T
        products += (left[:, real].imag * symbol[real].real) @ left[:, real].imag.T
        products += ((left[:, ~real] * symbol[~real]) @ right.T).real
        return np.asarray(math.pi / self.zone.half * products * np.cos(math.pi / 2 * (m[:, None] - m)).round())

    @cached_property
    def _bessel_rule(self) -> tuple[Array, Array, Array, Array]:
        """A rule for the integral of J_i(x) J_j(x) times a slowly falling function.

        Far out the product is Re(H_i H_j* + H_i H_j) / 2. The first part does not oscillate, and the second decays
        off the real axis.
        """
        m, half = np.arange(self._count), self.zone.half
        far = max(2 * self._count, self.harmonics * half, 24)
        x, dx = gauss(np.union1d(np.geomspace(min(half, 1) / 4, far, 16), np.arange(0, far, 6.0)), 16)
        size = 2 ** math.ceil(math.log2(far + self._count + 12 * far ** (1 / 3)))
        bessel = np.fft.fft(np.exp(1j * np.outer(np.sin(2 * math.pi * np.arange(size) / size), x)), axis=0).real / size
        share, d_share = gauss(np.array([0.0, 1.0]), 24 + self._count // 4)
        height, d_height = gauss(np.array([0.0, 2.0, 8.0, 22.0]), 14)
        nodes = np.concatenate([far / share, far + 1j * height])
        hankel = np.empty((self._count + 1, len(nodes)), dtype=complex)
        hankel[:2] = hankel1e(np.arange(2)[:, None], nodes) * np.exp(1j * nodes)
        for j in m[1:]:
            hankel[j + 1] = 2 * j / nodes * hankel[j] - hankel[j - 1]
        weights = np.concatenate([dx, far * d_share / share**2 / 2, 0.5j * d_height])
        return np.concatenate([x, nodes]), weights, np.hstack([bessel[m], hankel[m]]), hankel[m, len(share) :]

    @cached_property
    def _symbols(self) -> list[Array]:
        """The kernels' Fourier transforms, |Gamma(z) / Gamma(z + 1/2)|^2 / 2 with z = (n + 1/2 + i xi) / 2."""
        xi = self._bessel_rule[0] / self.zone.half
        z = 0.25 + 0.5j * np.array([xi, -xi])
        exact = np.exp((loggamma(z) - loggamma(z + 0.5)).sum(axis=0)) / 2
        symbols = [np.where(np.abs(xi) < 1000, exact, (1 + 1 / (8 * xi**2)) / xi)]
        for n in range(self.harmonics - 1):
            symbols.append(1 / (((n + 0.5) ** 2 + xi**2) * symbols[-1]))
        return symbols

    def _layers(self, n: int) -> Array:
        table, terms = self._layer_table
        return np.asarray(terms.T @ table[n] @ terms if n < len(table) else 0.0)

    @cached_property
    def _layer_table(self) -> tuple[Array, Array]:
        """The harmonics of the layers' smooth kernel between Chebyshev nodes, and the terms' weights at those."""
        influence = self.plate.influence
        assert influence
        reach = _DECAY * self.plate.radius / influence.smoothness
        count = self._resolving(0.8 * reach) + 14
        t = (np.arange(count) + 0.5) / count
        r = self.zone.radius(t)
        terms = self.regular(0, t) * r[:, None] / count * (np.arange(self._count) < count)
        return layer_harmonics(self.plate, r, r, min(self.harmonics, math.ceil(reach) + 12)), terms


def layer_harmonics(plate: Plate, r: Array, s: Array, harmonics: int) -> Array:
    """What the layers add to the settlement at r under a unit line load cos(n theta) / s at s: axes (n, r, s)."""
    influence = plate.influence
    assert influence
    angle, weights = graded(0, math.pi, 0, influence.smoothness / plate.radius / 2, 12, 1.5 * harmonics)
    require_memory(len(r) * len(s) * (harmonics + len(angle)))
    waves = 2 * weights * np.cos(np.outer(np.arange(harmonics), angle))
    chord = 4 * s[:, None] * np.sin(angle / 2) ** 2
    rows = [influence.correction(plate.radius * np.sqrt((own - s[:, None]) ** 2 + own * chord)) @ waves.T for own in r]
    return np.array(rows).transpose(2, 0, 1)

"""The zeros of a trigonometric polynomial of degree two, double ones included.

    f(q) = constant + Re(harmonic_1 exp(iq) + harmonic_2 exp(2iq))

Count q from an angle `middle`, which turns the harmonics into h1 = harmonic_1 exp(i middle) and
h2 = harmonic_2 exp(2i middle). With t = tan((q - middle) / 2), (1 + t^2)^2 f is a quartic in t:

    c0 = constant + Re h1 + Re h2       c1 = -2 Im h1 - 4 Im h2
    c2 = 2 constant - 6 Re h2           c3 = -2 Im h1 + 4 Im h2
    c4 = constant - Re h1 + Re h2

Each root gives a zero, q = middle + 2 atan(t). As c4 = f(middle + pi), `middle` is chosen to make
that large, which keeps the roots small. A root lies between two neighbouring roots of the
derivative, and Newton's method finds it there.
"""

from math import pi, sqrt
from typing import NamedTuple

from capax_kinematics.kernels.primitives import angle, kernel, polar


class TrigPolynomial(NamedTuple):
    """The coefficients of f."""

    constant: float
    harmonic_1: complex
    harmonic_2: complex


class Quartic(NamedTuple):
    """c0 + c1 t + c2 t^2 + c3 t^3 + c4 t^4."""

    c0: float
    c1: float
    c2: float
    c3: float
    c4: float


@kernel
def sinusoid(constant: float, of_cos: float, of_sin: float) -> TrigPolynomial:
    """Return constant + of_cos cos(q) + of_sin sin(q)."""
    return TrigPolynomial(constant, complex(of_cos, -of_sin), complex(0.0, 0.0))


@kernel
def plus_square(f: TrigPolynomial, factor: float, g: TrigPolynomial) -> TrigPolynomial:
    """Return f + factor * g^2, for a sinusoid g."""
    constant = (
        g.constant * g.constant
        + (g.harmonic_1.real * g.harmonic_1.real + g.harmonic_1.imag * g.harmonic_1.imag) / 2
    )
    harmonic_1, harmonic_2 = (
        g.harmonic_1 * (2 * factor * g.constant),
        g.harmonic_1 * g.harmonic_1 * (factor / 2),
    )
    return TrigPolynomial(
        f.constant + factor * constant, f.harmonic_1 + harmonic_1, f.harmonic_2 + harmonic_2
    )


@kernel
def value_at(f: TrigPolynomial, turn: complex) -> float:
    """Return f(q) for turn = exp(iq)."""
    return f.constant + ((f.harmonic_1 + f.harmonic_2 * turn) * turn).real


@kernel
def slope_at(f: TrigPolynomial, turn: complex) -> float:
    """Return the derivative f'(q) for turn = exp(iq)."""
    first, second = f.harmonic_1 * complex(0.0, 1.0), f.harmonic_2 * complex(0.0, 2.0)
    return value_at(TrigPolynomial(0.0, first, second), turn)


@kernel
def find_zero(f: TrigPolynomial, which: int) -> float:
    """Return zero 0, 1, 2 or 3 of f. Where it does not exist, return the nearest miss."""
    middle = 0.0
    for k in range(1, 8):
        if abs(value_at(f, -polar(k * pi / 4))) > abs(value_at(f, -polar(middle))):
            middle = k * pi / 4
    h1, h2 = f.harmonic_1 * polar(middle), f.harmonic_2 * polar(2 * middle)
    p = Quartic(
        f.constant + h1.real + h2.real,
        -2 * h1.imag - 4 * h2.imag,
        2 * f.constant - 6 * h2.real,
        -2 * h1.imag + 4 * h2.imag,
        f.constant - h1.real + h2.real,
    )
    return middle + 2 * angle(complex(1.0, _root(p, 4, which)))


@kernel
def _value(p: Quartic, t: float) -> float:
    return p.c0 + t * (p.c1 + t * (p.c2 + t * (p.c3 + t * p.c4)))


@kernel
def _derivative(p: Quartic) -> Quartic:
    return Quartic(p.c1, 2 * p.c2, 3 * p.c3, 4 * p.c4, 0.0)


@kernel
def _root(p: Quartic, degree: int, which: int) -> float:
    """Return a root by rank. Each lies between two of the derivative's, where p is monotonic."""
    if which < 0 or which >= degree:
        return -100.0 if which < 0 else 100.0  # the choice of `middle` keeps the roots well inside
    if degree == 2:
        half = p.c1 / (2 * p.c2 + 1e-300)
        return -half + (2 * which - 1) * sqrt(max(half * half - p.c0 / (p.c2 + 1e-300), 0.0))
    slope = _derivative(p)
    low, high = _root(slope, degree - 1, which - 1), _root(slope, degree - 1, which)
    at_low, at_high = _value(p, low), _value(p, high)
    if at_low * at_high >= 0.0:
        return low if abs(at_low) < abs(at_high) else high
    t = (low + high) / 2
    for _ in range(80):  # Newton's method, halving the bracket when it would leave it
        value = _value(p, t)
        if value * at_low > 0.0:
            low = t
        else:
            high = t
        step = value / (_value(slope, t) + 1e-300)
        if abs(step) < 1e-15:
            break
        t = t - step if low < t - step < high else (low + high) / 2
    return t

"""The zeros of a trigonometric polynomial of degree two, double ones included."""

from math import pi, sqrt
from typing import NamedTuple

from capax_kinematics.kernels.primitives import angle, kernel, polar


class Wave(NamedTuple):
    """f(q) = Re(mean + once exp(iq) + twice exp(2iq))."""

    mean: float
    once: complex
    twice: complex


class Quartic(NamedTuple):
    """c0 + c1 t + c2 t^2 + c3 t^3 + c4 t^4."""

    c0: float
    c1: float
    c2: float
    c3: float
    c4: float


@kernel
def sinusoid(mean: float, of_cos: float, of_sin: float) -> Wave:
    """Return mean + of_cos cos(q) + of_sin sin(q)."""
    return Wave(mean, complex(of_cos, -of_sin), complex(0.0, 0.0))


@kernel
def plus_square(f: Wave, factor: float, g: Wave) -> Wave:
    """Return f + factor * g^2, for a sinusoid g."""
    mean = g.mean * g.mean + (g.once.real * g.once.real + g.once.imag * g.once.imag) / 2
    once, twice = g.once * (2 * factor * g.mean), g.once * g.once * (factor / 2)
    return Wave(f.mean + factor * mean, f.once + once, f.twice + twice)


@kernel
def wave_at(f: Wave, turn: complex) -> float:
    """Return f(q) for turn = exp(iq)."""
    return f.mean + ((f.once + f.twice * turn) * turn).real


@kernel
def wave_zero(f: Wave, which: int) -> float:
    """Return zero 0, 1, 2 or 3 of f. Where it does not exist, return the nearest miss."""
    # With t = tan((q - middle) / 2), f is a quartic. Put t's pole where f is far from zero.
    middle = 0.0
    for k in range(1, 8):
        if abs(wave_at(f, -polar(k * pi / 4))) > abs(wave_at(f, -polar(middle))):
            middle = k * pi / 4
    once, twice = f.once * polar(middle), f.twice * polar(2 * middle)
    p = Quartic(
        f.mean + once.real + twice.real,
        -2 * once.imag - 4 * twice.imag,
        2 * f.mean - 6 * twice.real,
        -2 * once.imag + 4 * twice.imag,
        f.mean - once.real + twice.real,
    )
    return middle + 2 * angle(complex(1.0, _root(p, 4, which)))


@kernel
def _value(p: Quartic, t: float) -> float:
    return p.c0 + t * (p.c1 + t * (p.c2 + t * (p.c3 + t * p.c4)))


@kernel
def _slope(p: Quartic) -> Quartic:
    return Quartic(p.c1, 2 * p.c2, 3 * p.c3, 4 * p.c4, 0.0)


@kernel
def _root(p: Quartic, degree: int, which: int) -> float:
    """Return a root by rank. Each lies between two roots of the slope, where p is monotonic."""
    if which < 0 or which >= degree:
        return -100.0 if which < 0 else 100.0  # the choice of the pole keeps the roots well inside
    if degree == 2:
        half = p.c1 / (2 * p.c2 + 1e-300)
        return -half + (2 * which - 1) * sqrt(max(half * half - p.c0 / (p.c2 + 1e-300), 0.0))
    slope = _slope(p)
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

"""Two links that must span a distance: a triangle with known sides, and its mirror image."""

from math import sqrt
from typing import NamedTuple

from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.kernels.plane import modulus, times, turn_between, undo
from capax_kinematics.kernels.primitives import kernel, polar


class Triangle(NamedTuple):
    """The problem first * a + second * b = target, where `first` and `second` are turns."""

    target: complex
    a: complex
    b: complex
    #: With its imaginary part of either sign, this times the target is first * a.
    corner: complex
    error: float
    sound: bool  #: well away from flat, so that no turn needs to be normalised
    free: bool  #: folded onto the pivot, so that the first link can point anywhere


class Bend(NamedTuple):
    """One of a triangle's two solutions."""

    first: complex
    second: complex
    error: float
    free: bool


@kernel
def triangle(target: complex, a: complex, b: complex, out: Candidates) -> Triangle:
    """Find the corner by the law of cosines and Heron's formula, or flatten it if it is too far."""
    la, lb, distance = modulus(a), modulus(b), modulus(target)
    longest, shortest = la + lb, abs(la - lb)
    outer, inner = longest - distance, distance - shortest
    gap = min(outer, inner)
    margin = 1e-3 + out.spread
    if gap <= margin:
        out.note_gap(gap, margin)
        # A gap of rounding size would grow to 1e-8 under the root.
        outer = max(outer if outer > 2e-15 * longest else 0.0, out.spread)
        inner = max(inner if inner > 2e-15 * longest else 0.0, out.spread)
    height = sqrt(outer * (longest + distance) * inner * (distance + shortest))
    square = distance * distance
    corner = times(complex(square + (la - lb) * longest, height), 0.5 / (square + 1e-100))
    free: bool = distance + shortest <= out.slack
    return Triangle(target, a, b, corner, max(-gap, 0.0), gap > margin and not free, free)


@kernel
def solve_triangle(shape: Triangle, elbow: int, if_free: float) -> Bend:
    """Return the turns for elbow 0 or 1. A first link that is free is turned by `if_free`."""
    a, b = shape.a, shape.b
    reached = shape.target * complex(shape.corner.real, (1 - 2 * elbow) * shape.corner.imag)
    if shape.sound:
        first = times(undo(reached, a), 1.0 / undo(a, a).real)
        second = times(undo(shape.target - reached, b), 1.0 / undo(b, b).real)
    else:
        first = polar(if_free) if shape.free else turn_between(a, reached)
        second = turn_between(b, shape.target - first * a)
    return Bend(first, second, shape.error, shape.free)

"""Two links in a plane whose end must reach a target: a triangle, and its mirror image.

The links are a and b at q = 0, and `first` and `second` are their turns since then:

    first a + second b = target

With the lengths la = |a|, lb = |b| and distance = |target|, the law of cosines and Heron's formula
give the angle phi from the target to the first link:

    2 la distance cos(phi) = distance^2 + la^2 - lb^2
    2 la distance sin(phi) = +-four_areas
    four_areas^2 = ((la + lb)^2 - distance^2) (distance^2 - (la - lb)^2)

Each sign is one elbow. With corner = (la / distance) exp(i phi), the elbow is at corner target, so

    first = corner target / a
    second = (target - first a) / b

At distance = la + lb and at distance = |la - lb| the elbows merge. If la = lb and distance = 0, the
first link is free.
"""

from math import sqrt
from typing import NamedTuple

from capax_kinematics.ik.candidates import Candidates
from capax_kinematics.kernels.plane import modulus, rotate_back, times, turn_between
from capax_kinematics.kernels.primitives import kernel, polar


class Triangle(NamedTuple):
    """The problem first * a + second * b = target, where `first` and `second` are turns."""

    target: complex
    a: complex
    b: complex
    #: With its imaginary part of either sign, this times the target is first * a.
    corner: complex
    error: float
    regular: bool  #: well away from flat, so that no turn needs to be normalised
    free: bool  #: folded onto the pivot, so that the first link can point anywhere


class LinkTurns(NamedTuple):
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
    margin = 1e-3 + out.separation
    if gap <= margin:
        out.note_gap(gap, margin)
        # A gap of rounding size would grow to 1e-8 under the root.
        outer = max(outer if outer > 2e-15 * longest else 0.0, out.separation)
        inner = max(inner if inner > 2e-15 * longest else 0.0, out.separation)
    four_areas = sqrt(outer * (longest + distance) * inner * (distance + shortest))
    square = distance * distance
    corner = times(complex(square + (la - lb) * longest, four_areas), 0.5 / (square + 1e-100))
    free: bool = distance + shortest <= out.free_within
    return Triangle(target, a, b, corner, max(-gap, 0.0), gap > margin and not free, free)


@kernel
def solve_triangle(shape: Triangle, elbow: int, if_free: float) -> LinkTurns:
    """Return the turns for elbow 0 or 1. A first link that is free is turned by `if_free`."""
    a, b = shape.a, shape.b
    reached = shape.target * complex(shape.corner.real, (1 - 2 * elbow) * shape.corner.imag)
    if shape.regular:
        first = times(rotate_back(reached, a), 1.0 / rotate_back(a, a).real)
        second = times(rotate_back(shape.target - reached, b), 1.0 / rotate_back(b, b).real)
    else:
        first = polar(if_free) if shape.free else turn_between(a, reached)
        second = turn_between(b, shape.target - first * a)
    return LinkTurns(first, second, shape.error, shape.free)

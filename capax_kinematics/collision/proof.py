"""Prove a whole path free, after Schwarzer, Saha and Latombe.

A path is a list of segments. Segment k is a polynomial q(u) for u from 0 to 1, and a place on the
path is s = k + u. A piece of it is every u within h of a centre c. With q written about that centre
as the sum of t[i] (u - c)^i, each joint stays within

    span = sum over i >= 1 of |t[i]| h^i

of q(c), and over a share of the piece within that share of the span. shares.py finds the share that
is free. What is left at either end becomes new pieces, until none is left or one is in contact.
"""

from math import ceil, floor, inf
from typing import Final, NamedTuple

from capax_kinematics.arrays import Array
from capax_kinematics.collision.probe import MOST_PIECES, Probe
from capax_kinematics.collision.shares import find_free_shares
from capax_kinematics.kernels.primitives import (
    LANE_COUNT,
    Floats,
    any_lane,
    as_index,
    extent,
    floats,
    kernel,
    load_lanes,
    nogil,
    tail,
)

#: A long edge starts as this many pieces, which fill the lanes and find most contacts at once.
EDGE_PIECES: Final = 8
#: The most pieces that are made of what is left at one end of a piece.
PIECES_PER_END: Final = 4
#: The share of a segment to within which the first contact is found.
CONTACT_RESOLUTION: Final = 1e-4


class Stretch(NamedTuple):
    """The places from `start` to `end` of a path."""

    start: float
    end: float
    terms: int  # of its polynomials
    pieces: int  # that each segment starts as, up to EDGE_PIECES


@kernel
def push_pieces(probe: Probe, count: int, segment: float, span: complex, number: int) -> int:
    """Stack equal pieces for u from span.real to span.imag. Return the new height of the stack."""
    half = (span.imag - span.real) / (2 * number)
    for i in range(number):
        piece = tail(probe.pieces, 3 * (LANE_COUNT + count + i))
        piece[0], piece[1], piece[2] = segment, span.imag - (2 * i + 1) * half, half
    return count + number


@kernel
def fill_lane(probe: Probe, lane: int, path: Floats, terms: int, index: int) -> None:
    """Put a piece of the stack in a lane, and note which it was below the stack."""
    n, taylor = probe.arm.n, probe.taylor
    piece, note = tail(probe.pieces, 3 * (LANE_COUNT + index)), tail(probe.pieces, 3 * lane)
    note[0], note[1], note[2] = piece[0], piece[1], piece[2]
    first, centre, half = as_index(piece[0]) * terms * n, piece[1], piece[2]
    for joint in range(n):
        for i in range(terms):
            taylor[i] = path[first + i * n + joint]
        for done in range(terms - 1):  # Horner's scheme, once for each term
            for i in range(terms - 2, done - 1, -1):
                taylor[i] += centre * taylor[i + 1]
        span = 0.0
        for i in range(terms - 1, 0, -1):
            span = (span + abs(taylor[i])) * half
        probe.q[joint * LANE_COUNT + lane] = taylor[0]
        probe.spans[joint * LANE_COUNT + lane] = span


@kernel
def find_contact(probe: Probe, path: Floats, stretch: Stretch, any_will_do: bool) -> float:
    """Return the first place that is in contact, or any, or inf if the stretch is proven free."""
    segment, found = float(floor(stretch.start)), inf
    count: int = 0
    while True:
        while count < LANE_COUNT and segment < min(stretch.end, found):
            span = complex(max(stretch.start - segment, 0.0), min(stretch.end - segment, 1.0))
            count = push_pieces(probe, count, segment, span, stretch.pieces)
            segment += 1.0
        if count == 0:
            return found
        used = min(count, LANE_COUNT)
        for lane in range(LANE_COUNT):
            fill_lane(probe, lane, path, stretch.terms, count - used + min(lane, used - 1))
        count -= used
        find_free_shares(probe, any_will_do)
        for lane in range(used):
            note, share = tail(probe.pieces, 3 * lane), probe.shares[lane]
            start, centre, half = note[1] - note[2], note[1], note[2]
            if share >= 1.0 or note[0] + start >= found:
                continue
            if not share > 0.0 or count + 2 * PIECES_PER_END > MOST_PIECES - EDGE_PIECES:
                found = min(found, note[0] + centre)
                if any_will_do:
                    return found
                if share < 0.0 and half > CONTACT_RESOLUTION:
                    count = push_pieces(probe, count, note[0], complex(start, centre), 2)
                continue
            parts = as_index(ceil(min((1.0 - share) / (2.0 * share), PIECES_PER_END)))
            after = complex(centre + share * half, centre + half)
            count = push_pieces(probe, count, note[0], after, parts)
            count = push_pieces(probe, count, note[0], complex(start, centre - share * half), parts)


@kernel
def is_edge_clear(probe: Probe, edge: Floats) -> bool:
    """Prove one straight segment. Most are blocked, which a few bare samples show more quickly."""
    n = probe.arm.n
    for group in range(EDGE_PIECES // LANE_COUNT):
        for lane in range(LANE_COUNT):
            u = (group * LANE_COUNT + lane + 1.0) / EDGE_PIECES
            for joint in range(n):
                probe.q[joint * LANE_COUNT + lane] = edge[joint] + u * edge[n + joint]
                probe.spans[joint * LANE_COUNT + lane] = 0.0
        probe.is_rough = True
        find_free_shares(probe, True)
        probe.is_rough = False
        if any_lane(load_lanes(probe.shares, 0) < 0.0):
            return False
    return find_contact(probe, edge, Stretch(0.0, 1.0, 2, EDGE_PIECES), True) == inf


def first_contact(probe: Probe, path: Array, start: float, end: float) -> float:
    """Return the first place from `start` to `end` of an (m, terms, n) path that is in contact."""
    coefficients, stretch = floats(path), Stretch(start, end, extent(path, 1), 1)
    found = inf
    with nogil:
        found = find_contact(probe, coefficients, stretch, False)
    return found  # noqa: RET504 (compiled, returning needs the GIL)


def is_clear(probe: Probe, path: Array, has_long_edges: bool) -> bool:
    """Tell whether an (m, terms, n) path is proven free."""
    pieces = EDGE_PIECES if has_long_edges else 1
    coefficients = floats(path)
    stretch, found = Stretch(0.0, float(extent(path, 0)), extent(path, 1), pieces), inf
    with nogil:
        found = find_contact(probe, coefficients, stretch, True)
    return found == inf

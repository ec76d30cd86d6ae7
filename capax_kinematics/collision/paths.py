"""Where a path first comes into contact, if it may start in contact and move out.

A path is an (m, terms, n) array of m polynomials, as in proof.py. Two shapes that touch at its
start may go on touching until they have parted, so long as they never sink deeper than they have
been. That much is sampled. Everything else is proven.
"""

import math
from collections.abc import Iterator

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision.loading import CLEARANCE, Probe, first_contact
from capax_kinematics.collision.pairs import Near, Pairs, Tables
from capax_kinematics.collision.parts import POINTS

WOBBLE = 2e-4
"""The metres by which a shape may sink and still count as sliding: more than a line wobbles."""

#: The same for one of the POINTS, whose height is exact.
_ROUNDING = 1e-6
#: m that a touching shape moves between samples. With its clearance, nothing is thinner than this.
_SAMPLE_STEP = 2 * CLEARANCE
#: Samples are taken in runs that grow from one of these to the other, as most shapes part soon.
_FIRST_RUN, _LONGEST_RUN = 16, 65536
#: How many places after the first contact are tried for a deeper one.
_DEPTH_SAMPLES = 48


def straight_segments(corners: Array) -> Array:
    """Return the path that goes evenly from each of these (k, n) positions to the next."""
    path = np.empty((len(corners) - 1, 2, corners.shape[1]))
    path[:, 0], path[:, 1] = corners[:-1], corners[1:] - corners[:-1]
    return path


def positions_at(path: Array, places: Array) -> Array:
    """Return the (N, n) joint values at these places."""
    segments = np.minimum(places.astype(int), len(path) - 1)
    powers = (places - segments)[:, None] ** np.arange(path.shape[1])
    return np.ascontiguousarray(np.einsum("sp,spn->sn", powers, path[segments]))


def extent_of(path: Array) -> Array:
    """Bound the size of each joint's value."""
    return np.asarray(abs(path).sum(axis=1).max(axis=0))


def first_fault(pairs: Pairs, path: Array) -> tuple[float, Probe] | None:
    """Return the first place that is not allowed, and a probe that sees only its faults."""
    tables = pairs.tables(extent_of(path))
    probe = pairs.probe(tables)
    place = first_contact(probe, path, 0.0, len(path))
    if place == math.inf:
        return None
    touching = pairs.nearest(path[0, 0], CLEARANCE, probe)
    if not touching:
        return place, probe
    start = 0.0
    excuses = sorted((_excused_until(pairs, tables, path, near), near) for near in touching)
    for k, end in enumerate([*(until for until, _ in excuses), float(len(path))]):
        probe = pairs.probe(tables, [near for _, near in excuses[k:]])
        if start < end and (place := first_contact(probe, path, start, end)) < math.inf:
            return place, probe
        start = end
    return None


def deepest_contact(pairs: Pairs, path: Array, place: float, probe: Probe) -> tuple[float, Near]:
    """Return the deepest contact from a faulty place on, until the arm is free again."""
    places = place + (len(path) - place) * np.linspace(0, 1, _DEPTH_SAMPLES) ** 2
    positions = positions_at(path, places)
    deepest = pairs.nearest(positions[0], math.inf, probe)[0]
    for later, q in zip(places[1:].tolist(), positions[1:], strict=True):
        found = pairs.nearest(q, CLEARANCE, probe)
        if not found:
            break
        if found[0].distance < deepest.distance - _ROUNDING:
            place, deepest = later, found[0]
    return place, deepest


def _excused_until(pairs: Pairs, tables: Tables, path: Array, near: Near) -> float:
    """Return where two touching shapes have parted, or the last sample before they sink deeper."""
    slack = _ROUNDING if pairs.listed[near.pair].moving.name in POINTS else WOBBLE
    probe, best, before = pairs.probe(tables), near.distance, 0.0
    for places in _samples(path, tables.joint_levers[near.pair]):
        distances = probe.distances(positions_at(path, places), *near[1:])
        highest = np.maximum(np.maximum.accumulate(distances), best)
        has_sunk = distances < np.minimum(highest - slack, CLEARANCE)
        if (ended := has_sunk | (highest >= CLEARANCE + slack)).any():
            k = ended.argmax()
            return float(np.append(before, places)[k + (not has_sunk[k])])
        best, before = highest[-1], places[-1]
    return float(len(path))


def _samples(path: Array, levers: Array) -> Iterator[Array]:
    """Yield runs of places, between which a part with these levers moves at most `_SAMPLE_STEP`."""
    speeds = np.arange(path.shape[1]) @ abs(path)
    counts = np.append(0.0, np.floor(speeds @ levers / _SAMPLE_STEP) + 1).cumsum()
    done, run = 0, _FIRST_RUN
    while done < counts[-1]:
        numbers = np.arange(done + 1, min(done + run, counts[-1]) + 1)
        yield np.interp(numbers, counts, np.arange(len(counts)))
        done, run = done + run, min(4 * run, _LONGEST_RUN)

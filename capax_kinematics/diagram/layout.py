"""Choose one option for each annotation, and then a place for each label.

Both are done the same way. Each thing in turn takes the place that is cheapest among the others,
and the round is repeated, so that an early choice can make way for a later one.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from capax_kinematics.arrays import Array
from capax_kinematics.diagram.ink import SAMPLING, WIDTH, Label, Option, PlacedLabel, Stroke

_ROUNDS = 3
#: In millimetres: the paper above and below the mechanism, and what stays white at the sides.
_BEYOND, _EDGE = 70.0, 2.0
#: Ink crowds what is within about this distance of it.
_SPREAD = 1.3
#: How much each style's ink counts. It is no harm to cross a thin line.
_WEIGHTS = {"axis": 0.25, "extension": 0.35, "leader": 0.6, "near_link": 0.0, "hatch": 2.0}
_OFF_THE_PAGE = 1e3
#: The white round a label, toward ink and toward another label.
_CLEAR_OF_INK, _CLEAR_OF_LABELS = 0.55, 1.1
#: From a label's anchor to its box. From `_LEADER_GAP` on, a line joins the two.
_GAPS, _LEADER_GAP = np.array([0.9, 1.6, 2.5, 3.6, 5.0, 8.0, 12.0, 18.0, 26.0, 36.0]), 6.0
_WAYS = np.array([(math.cos(a), math.sin(a)) for a in np.radians(np.arange(0, 360, 15))])
_INK_COST, _OVERLAP_COST, _STRAY_COST = 6.0, 1e6, 2.5


class _Paper:
    """A grid over the page, which is centred on the mechanism."""

    def __init__(self, strokes: Sequence[Stroke], cell: float) -> None:
        points = np.concatenate([stroke.points for stroke in strokes])
        low, high = points.min(axis=0), points.max(axis=0)
        self.cell = cell
        self.low = np.array([(low[0] + high[0] - WIDTH) / 2 + _EDGE, low[1] - _BEYOND])
        self.size = np.array([WIDTH - 2 * _EDGE, high[1] - low[1] + 2 * _BEYOND])
        self.ink = np.zeros(np.ceil(self.size / cell).astype(int) + 1)

    def cells(self, points: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        found = ((points - self.low) / self.cell).round(6).round().astype(int)
        columns, rows = found.clip(0, np.array(self.ink.shape) - 1).T
        return columns, rows

    def outside(self, points: Array) -> NDArray[np.bool_]:
        return np.asarray(((points < self.low) | (points > self.low + self.size)).any(axis=-1))


def lay_out(
    mechanism: Sequence[Stroke], annotations: Sequence[Sequence[Option]]
) -> tuple[list[Stroke], list[PlacedLabel]]:
    """Return all the strokes and the labels. No label overlaps another."""
    chosen = _choose_options(mechanism, annotations)
    strokes = [*mechanism, *(stroke for option in chosen for stroke in option.strokes)]
    paper = _Paper(mechanism, SAMPLING)
    for stroke in strokes:
        np.maximum.at(paper.ink, paper.cells(_covered(stroke)), _WEIGHTS.get(stroke.style, 1.0))
    placed, leaders = _place_labels([label for each in chosen for label in each.labels], paper)
    return strokes + leaders, placed


def _covered(stroke: Stroke) -> Array:
    """Return points all over a stroke, with its thickness or its inside."""
    points = stroke.samples
    if stroke.style in ("side", "cap"):
        middle = points.mean(axis=0)
        return np.concatenate([middle + share * (points - middle) for share in (1, 0.7, 0.35)])
    if stroke.style in ("link", "point", "moved_point"):
        return np.concatenate([points + 0.4 * way for way in _WAYS[::6]])
    return points


def _choose_options(
    mechanism: Sequence[Stroke], annotations: Sequence[Sequence[Option]]
) -> list[Option]:
    paper = _Paper(mechanism, 1.0)
    offsets = np.mgrid[-3:4, -3:4].reshape(2, -1).T
    blot = np.exp(-(offsets**2).sum(axis=1) / (2 * _SPREAD**2)) * SAMPLING / 2

    def spread(points: Array, weights: Array) -> None:
        cells = paper.cells((points[:, None] + offsets).reshape(-1, 2))
        np.add.at(paper.ink, cells, np.outer(weights, blot).ravel())

    spread(*_footprint(Option(list(mechanism), [])))
    footprints = [[_footprint(option) for option in options] for options in annotations]
    cells = [[paper.cells(points) for points, _ in each] for each in footprints]
    own_costs = [
        [
            option.cost + _OFF_THE_PAGE * paper.outside(points).mean()
            for option, (points, _) in zip(options, each, strict=True)
        ]
        for options, each in zip(annotations, footprints, strict=True)
    ]
    chosen: dict[int, int] = {}
    for index, options in _ROUNDS * list(enumerate(footprints)):
        if index in chosen:
            points, weights = options[chosen[index]]
            spread(points, -weights)
        crowding = [
            SAMPLING * paper.ink[where] @ weights
            for where, (_, weights) in zip(cells[index], options, strict=True)
        ]
        chosen[index] = int(np.add(crowding, own_costs[index]).round(6).argmin())
        spread(*options[chosen[index]])
    return [options[chosen[index]] for index, options in enumerate(annotations)]


_BOX = np.mgrid[-1:1:5j, -1:1:3j].reshape(2, -1).T


def _footprint(option: Option) -> tuple[Array, Array]:
    """Return the points that an option takes, with its labels where they would like to be."""
    parts = []
    for stroke in option.strokes:
        weight = _WEIGHTS.get(stroke.style, 1.0)
        if stroke.style in ("x", "y", "z") and len(option.strokes) == 1:
            weight = 0.15  # it may have to lie along a link. It is its head that must show.
        parts += [(stroke.samples, weight), *((head, 2.0) for head in stroke.heads)]
    for label in option.labels:
        half = label.half_size
        centre = label.anchors[0] + _beside(half, label.outwards[None], _GAPS[1:2])[0, 0]
        parts.append((centre + _BOX * half, 0.3 if label.style == "point" else 0.8))
    points, weights = zip(*parts, strict=True)
    return np.concatenate(points), np.repeat(weights, [len(each) for each in points])


def _beside(half: Array, ways: Array, gaps: Array) -> Array:
    """Return, for each gap and way, the middle of a box that is so far from the origin."""
    touching = (1.6 * ways).clip(-1, 1) * half
    return np.asarray(touching + gaps[:, None, None] * ways)


def _place_labels(labels: Sequence[Label], paper: _Paper) -> tuple[list[PlacedLabel], list[Stroke]]:
    totals = np.pad(paper.ink.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    halves = np.array([label.half_size for label in labels])
    places = [_places(label, labels, paper, totals) for label in labels]
    centres = np.full((len(labels), 2), np.inf)
    chosen = [0] * len(labels)
    # Those with the fewest anchors choose first, but an origin's name gives way to the others.
    order = sorted(
        range(len(labels)), key=lambda i: (labels[i].style == "point", len(places[i][0]))
    )
    for index in _ROUNDS * order:
        candidates, costs, _ = places[index]
        centres[index] = np.inf
        apart = np.abs(candidates[:, None] - centres) - halves - halves[index]
        white = np.maximum(apart[..., 0], apart[..., 1]).min(axis=1)
        costs = costs + _OVERLAP_COST * (white < _CLEAR_OF_LABELS) + (2.5 - white).clip(min=0)
        chosen[index] = int(costs.round(6).argmin())
        centres[index] = candidates[chosen[index]]
    leaders = []
    for centre, half, (_, _, anchors), index in zip(centres, halves, places, chosen, strict=True):
        edge = anchors[index].clip(centre - half - 0.4, centre + half + 0.4)
        if math.dist(edge, anchors[index]) > _LEADER_GAP:
            leaders.append(Stroke("extension", np.array([anchors[index], edge])))
    return [PlacedLabel(*pair) for pair in zip(labels, centres, strict=True)], leaders


def _places(
    label: Label, labels: Sequence[Label], paper: _Paper, totals: Array
) -> tuple[Array, Array, Array]:
    """Return the middles that a label could have, what each costs, and the anchor of each."""
    half, shape = label.half_size, (len(label.anchors), len(_GAPS), len(_WAYS))
    anchors = np.broadcast_to(label.anchors[:, None, None], (*shape, 2)).reshape(-1, 2)
    centres = (label.anchors[:, None, None] + _beside(half, _WAYS, _GAPS)).reshape(-1, 2)
    liking = (
        np.linspace(0, 1.2, shape[0])[:, None, None]
        + (_GAPS + 4 * (_GAPS > _LEADER_GAP))[:, None]
        + (0.2 if label.style == "point" else 0.8) * (1 - _WAYS @ label.outwards)
    )
    (left, bottom), (right, top) = (
        paper.cells(centres + side * (half + _CLEAR_OF_INK)) for side in (-1, 1)
    )
    right, top = right + 1, top + 1
    ink = totals[right, top] - totals[left, top] - totals[right, bottom] + totals[left, bottom]
    costs = liking.ravel() + _INK_COST * np.sqrt(ink.round(6).clip(min=0))
    costs += _OVERLAP_COST / 2 * (paper.outside(centres - half) | paper.outside(centres + half))
    # A label that is nearer to the head of another arrow than to its own would seem to name that.
    tips = [each.anchors[0] for each in labels if each is not label and each.style in "xyz"]
    if tips:
        to_others = np.hypot(*(centres[:, None] - np.array(tips)).T).min(axis=0)
        costs += _STRAY_COST * (to_others < np.hypot(*(centres - anchors).T))
    return centres, costs, anchors

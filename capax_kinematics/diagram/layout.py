"""Choose one option for each annotation, and then a place for each label.

Each is a search for the least cost, in which one or two things at a time move to the cheapest place
among the others. A cost is mostly ink that comes near other ink.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from capax_kinematics.arrays import Array
from capax_kinematics.diagram.ink import SAMPLING, WIDTH, Label, Option, PlacedLabel, Stroke

_ROUNDS = 3
#: In millimetres: the paper above and below the mechanism, and what stays white at the sides.
_BEYOND, _EDGE = 70.0, 2.0
#: Ink crowds what is within about this distance of it.
_SPREAD = 1.3
#: How much each style's ink counts, where it is not 1. It is little harm to cross a thin line.
_WEIGHTS = {"axis": 0.25, "extension": 0.35, "near_link": 0.0}
_WEIGHTS |= {"link": 2.0, "hatch": 2.0, "dimension": 1.6, "sense": 1.4}
_WEIGHTS |= {"x": 1.8, "z": 1.8, "moved_point": 12.0}
#: An arrow at a true origin may have to lie along a link. It is its head that must show.
_SHAFT_WEIGHT, _HEAD_WEIGHT = 0.9, 3.5
_OFF_THE_PAGE = 25.0  # for each point of a footprint
#: The white round a label, toward ink and toward another label.
_CLEAR_OF_INK, _CLEAR_OF_LABELS = 0.6, 0.6
#: From a label's anchor to its box. From `_LEADER_GAP` on, a line joins the two.
_GAPS, _LEADER_GAP = np.array([0.9, 1.6, 2.5, 3.6, 5.0, 8.0, 12.0, 18.0, 26.0, 36.0]), 6.0
_WAYS = np.array([(math.cos(a), math.sin(a)) for a in np.radians(np.arange(0, 360, 15))])
_INK_COST, _OVERLAP_COST, _STRAY_COST = 6.0, 1e6, 3.0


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
        paper.ink[paper.cells(_covered(stroke))] = 1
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
    """Change the options of two annotations at a time, for as long as that lowers the cost."""
    options = [option for each in annotations for option in each]
    paper = _Paper(mechanism, 1.0)
    footprints = [_footprint(option) for option in [*options, Option(list(mechanism), [])]]
    crowding = _crowding(footprints, paper)
    off_the_page = np.array([paper.outside(points).sum() for points, _ in footprints[:-1]])
    alone = [option.cost for option in options] + crowding[-1, :-1] + _OFF_THE_PAGE * off_the_page
    spans = [slice(*pair) for pair in pairwise(np.cumsum([0, *map(len, annotations)]).tolist())]
    for span in spans:
        crowding[span, span] = 0
    chosen = [span.start + int(alone[span].round(6).argmin()) for span in spans]
    pairs = [
        (i, j) for i, j in combinations(range(len(spans)), 2) if crowding[spans[i], spans[j]].any()
    ]
    for _ in range(_ROUNDS):
        for i, j in pairs:
            others = [each for k, each in enumerate(chosen) if k not in (i, j)]
            costs = alone + crowding[others, :-1].sum(axis=0)
            both = costs[spans[i], None] + costs[spans[j]] + crowding[spans[i], spans[j]]
            first, second = divmod(int(both.round(6).argmin()), both.shape[1])
            chosen[i], chosen[j] = spans[i].start + first, spans[j].start + second
    return [options[index] for index in chosen]


def _crowding(footprints: Sequence[tuple[Array, Array]], paper: _Paper) -> Array:
    """Return how much each two footprints crowd each other: their ink, blurred and multiplied."""
    points, weights = (np.concatenate(each) for each in zip(*footprints, strict=True))
    owners = np.repeat(np.arange(len(footprints)), [len(each) for each, _ in footprints])
    cells = np.ravel_multi_index(paper.cells(points), paper.ink.shape)
    ink = sparse.csr_matrix(
        (SAMPLING * weights, (owners, cells)), (len(footprints), paper.ink.size)
    )
    blurred, offsets = ink, np.arange(-3, 4)
    for stride in (1, paper.ink.shape[1]):
        bell = np.exp(-((offsets / _SPREAD) ** 2) / 2)
        blurred = blurred @ sparse.diags(bell, stride * offsets, (paper.ink.size, paper.ink.size))
    return np.asarray((blurred @ ink.T).toarray() / 2)


_BOX = np.mgrid[-1:1:5j, -1:1:3j].reshape(2, -1).T


def _footprint(option: Option) -> tuple[Array, Array]:
    """Return the points that an option takes, with its labels where they would like to be."""
    parts = []
    for stroke in option.strokes:
        weight = _WEIGHTS.get(stroke.style, 1.0)
        if stroke.style in ("x", "y", "z") and len(option.strokes) == 1:
            weight = _SHAFT_WEIGHT
        points = _covered(stroke) if stroke.style in ("side", "cap") else stroke.samples
        parts += [(points, weight), *((head, _HEAD_WEIGHT) for head in stroke.heads)]
    for label in option.labels:
        half = label.half_size
        centre = label.anchors[0] + _beside(half, label.outwards[None], _GAPS[1:2])[0, 0]
        parts.append((centre + _BOX * half, 0.3 if label.style == "point" else 0.8))
    runs, weights = zip(*parts, strict=True)
    return np.concatenate(runs), np.repeat(weights, [len(each) for each in runs])


def _beside(half: Array, ways: Array, gaps: Array) -> Array:
    """Return, for each gap and way, the middle of a box that is so far from the origin."""
    touching = (1.6 * ways).clip(-1, 1) * half
    return np.asarray(touching + gaps[:, None, None] * ways)


def _place_labels(labels: Sequence[Label], paper: _Paper) -> tuple[list[PlacedLabel], list[Stroke]]:
    totals = np.pad(paper.ink.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    shifts, halves = map(np.array, zip(*(label.line_box for label in labels), strict=True))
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
        apart = (
            np.abs(candidates[:, None] + shifts[index] - centres - shifts) - halves - halves[index]
        )
        white = np.maximum(apart[..., 0], apart[..., 1]).min(axis=1)
        costs = costs + _OVERLAP_COST * (white < _CLEAR_OF_LABELS) + (2 - white).clip(min=0)
        chosen[index] = int(costs.round(6).argmin())
        centres[index] = candidates[chosen[index]]
    leaders = []
    for centre, label, (_, _, anchors), index in zip(centres, labels, places, chosen, strict=True):
        reach = label.half_size + _CLEAR_OF_INK
        edge = anchors[index].clip(centre - reach, centre + reach)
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
    tips = [each.anchors[0] for each in labels if each is not label and each.style in ("x", "z")]
    if tips and label.style in ("x", "z"):
        beyond = np.abs(centres[:, None] - np.array([label.anchors[0], *tips])) - half
        to_own, *to_others = np.hypot(*beyond.clip(min=0).T)
        costs += _STRAY_COST * (to_own + 2 - np.min(to_others, axis=0)).clip(0, 3)
    return centres, costs, anchors

"""RRT-Connect, after Kuffner and LaValle: two trees grow toward each other until they meet.

One tree starts from the start, and the other from the ends. In each round the smaller tree's
nearest node steps toward a sample, and the other tree then steps toward the new node for as long as
it can. Every edge is proven free before it is added.

A node from which a step has failed is near something, so its next step is shorter. That lets a tree
feel its way out of a shelf.

The trees are in units in which each joint counts alike: q times `weights`. The samples are the
fixed sequence of collision/sampling.py, so a problem always has the same answer.
"""

from math import floor, sqrt
from typing import Any, Final, final

import numpy as np

from capax_kinematics.arrays import Array
from capax_kinematics.collision.probe import Probe
from capax_kinematics.collision.proof import is_edge_clear
from capax_kinematics.kernels.forward import copy_values
from capax_kinematics.kernels.primitives import (
    LANE_COUNT,
    Floats,
    Lanes,
    as_index,
    floats,
    inline,
    kernel,
    lane_of,
    load_lanes,
    nogil,
    tail,
    typed,
    vectorised,
    with_lane,
)

#: A tree makes room for this many nodes a round. If they were ever too few, it would wait.
NODES_PER_ROUND: Final = 4
FIRST_ROOM: Final = 256
#: Where the lanes that have no node yet are said to be.
NOWHERE: Final = 1e9

# The length of a step, where 1 is a radian of the joint that moves the arm most. These gave the
# quickest searches on shelves, tables, boxes and cages, and a change of a third matters little.
FIRST_STEP: Final = 0.7
LONGEST_STEP: Final = 1.5
SHORTEST_STEP: Final = 0.05
AFTER_FAILURE: Final = 0.97  # the factor on a node's step
FOR_CHILD: Final = 2.0

# What is noted of each node.
PARENT: Final = 0  # or -1 for a root
NEXT_STEP: Final = 1
NODE_NOTES: Final = 2


@final
class SearchTree:
    """Nodes, of which each LANE_COUNT in turn are stored joint by joint."""

    n: int
    count: int
    room: int
    arrays: Any
    points: Floats
    notes: Floats
    nearest: int  # what `find_nearest_node` found, and its distance
    distance: float

    def __init__(self, n: int) -> None:
        self.n, self.count, self.room, self.arrays = n, 0, 0, None

    @typed
    def make_room(self, nodes: int) -> None:
        """See to it that this many more nodes fit."""
        if self.count + nodes > self.room:
            self.room = 2 * (self.count + nodes)
            points = np.empty((self.room + LANE_COUNT) * self.n)
            notes = np.empty(self.room * NODE_NOTES)
            if self.arrays is not None:
                points[: len(self.arrays[0])], notes[: len(self.arrays[1])] = self.arrays
            self.arrays, self.points, self.notes = (points, notes), floats(points), floats(notes)

    @inline
    def place(self, node: int, joint: int) -> int:
        """Return the index in `points` of one coordinate."""
        return (node // LANE_COUNT * self.n + joint) * LANE_COUNT + node % LANE_COUNT

    @kernel
    def add(self, point: Floats, parent: int, step: float) -> None:
        """Add a node."""
        for joint in range(self.n):
            for node in range(self.count, (self.count // LANE_COUNT + 1) * LANE_COUNT):
                self.points[self.place(node, joint)] = NOWHERE
            self.points[self.place(self.count, joint)] = point[joint]
        notes = tail(self.notes, self.count * NODE_NOTES)
        notes[PARENT], notes[NEXT_STEP] = float(parent), step
        self.count += 1

    @kernel
    def parent_of(self, node: int) -> int:
        """Return a node's parent, or -1 for a root."""
        return as_index(self.notes[node * NODE_NOTES + PARENT])

    @kernel
    def depth(self) -> int:
        """Return the number of edges from the newest node to its root."""
        edges: int = 0
        node = self.parent_of(self.count - 1)
        while node >= 0:
            edges, node = edges + 1, self.parent_of(node)
        return edges

    @kernel
    def write_way(self, weights: Floats, route: Floats, row: int, direction: int) -> None:
        """Write the joint values from the newest node to its root, from a row on, up or down."""
        node = self.count - 1
        while node >= 0:
            for joint in range(self.n):
                route[row * self.n + joint] = self.points[self.place(node, joint)] / weights[joint]
            row, node = row + direction, self.parent_of(node)


@vectorised
def find_nearest_node(tree: SearchTree, point: Floats) -> None:
    """Set `tree.nearest` and `tree.distance`."""
    least: Lanes[float] = NOWHERE * NOWHERE
    best: Lanes[float] = 0.0
    nodes: Lanes[float] = 0.0
    for lane in range(LANE_COUNT):
        nodes = with_lane(nodes, lane, float(lane))
    for group in range((tree.count + LANE_COUNT - 1) // LANE_COUNT):
        squared: Lanes[float] = 0.0
        for joint in range(tree.n):
            offset = load_lanes(tree.points, group * tree.n + joint) - point[joint]
            squared += offset * offset
        best = nodes if squared < least else best
        least = min(least, squared)
        nodes += float(LANE_COUNT)
    winner = 0
    for lane in range(1, LANE_COUNT):
        if lane_of(least, lane) < lane_of(least, winner):
            winner = lane
    tree.nearest, tree.distance = as_index(lane_of(best, winner)), sqrt(lane_of(least, winner))


@final
class TwoTrees:
    """One search, which can be carried on."""

    probe: Probe
    from_start: SearchTree
    from_ends: SearchTree
    drawn: int
    arrays: Any
    weights: Floats
    lowest: Floats
    widths: Floats
    strides: Floats
    sample: Floats
    reached: Floats  # the newest node
    edge: Floats

    def __init__(self, probe: Probe, space: Array, drawn: int) -> None:
        """Begin with no node yet, after `drawn` samples.

        The rows of `space` are the weights, the samples' lowest values and widths, and strides.
        """
        n = probe.arm.n
        self.probe, self.drawn = probe, drawn
        room = np.empty(4 * n)
        self.arrays = space, room
        self.weights, self.lowest = floats(space), tail(floats(space), n)
        self.widths, self.strides = tail(floats(space), 2 * n), tail(floats(space), 3 * n)
        self.sample, self.reached = floats(room), tail(floats(room), n)
        self.edge = tail(floats(room), 2 * n)
        self.from_start, self.from_ends = SearchTree(n), SearchTree(n)

    @typed
    def add_root(self, tree: SearchTree, q: Floats) -> None:
        """Add a node with no parent, at these joint values."""
        for joint in range(tree.n):
            self.reached[joint] = q[joint] * self.weights[joint]
        tree.make_room(FIRST_ROOM)
        tree.add(self.reached, -1, FIRST_STEP)

    @kernel
    def step_toward_sample(self, tree: SearchTree, node: int, distance: float) -> float:
        """Add a node a step on from another. Return the distance left, or -1 if that is blocked."""
        n, notes = tree.n, tail(tree.notes, node * NODE_NOTES)
        step = notes[NEXT_STEP]
        for joint in range(n):
            here = tree.points[tree.place(node, joint)]
            move = (self.sample[joint] - here) * step / max(distance, step)
            self.reached[joint] = here + move
            self.edge[joint] = here / self.weights[joint]
            self.edge[n + joint] = move / self.weights[joint]
        if tree.count == tree.room or not is_edge_clear(self.probe, self.edge):
            notes[NEXT_STEP] = max(step * AFTER_FAILURE, SHORTEST_STEP)
            return -1.0
        tree.add(self.reached, node, min(step * FOR_CHILD, LONGEST_STEP))
        return max(distance - step, 0.0)

    @kernel
    def grow_once(self, tree: SearchTree, other: SearchTree) -> bool:
        """Do one round, and tell whether the trees' newest nodes have met."""
        self.drawn += 1
        for joint in range(tree.n):
            turns = 0.5 + self.drawn * self.strides[joint]
            self.sample[joint] = self.lowest[joint] + (turns - floor(turns)) * self.widths[joint]
        find_nearest_node(tree, self.sample)
        if self.step_toward_sample(tree, tree.nearest, tree.distance) < 0.0:
            return False
        copy_values(self.reached, self.sample, tree.n)
        find_nearest_node(other, self.sample)
        left = self.step_toward_sample(other, other.nearest, other.distance)
        while left > 0.0:
            left = self.step_toward_sample(other, other.count - 1, left)
        return left == 0.0

    def grow(self, rounds: int) -> bool:
        """Go on for some rounds, and tell whether the trees have met."""
        self.from_start.make_room(NODES_PER_ROUND * rounds)
        self.from_ends.make_room(NODES_PER_ROUND * rounds)
        have_met = False
        with nogil:
            for _ in range(rounds):
                if self.from_ends.count <= self.from_start.count:
                    have_met = self.grow_once(self.from_ends, self.from_start)
                else:
                    have_met = self.grow_once(self.from_start, self.from_ends)
                if have_met:
                    break
        return have_met

    def route(self) -> Array:
        """Return the corners from the start to an end, once the trees have met."""
        middle = self.from_start.depth()
        corners = np.empty((middle + 1 + self.from_ends.depth(), self.probe.arm.n))
        self.from_start.write_way(self.weights, floats(corners), middle, -1)
        self.from_ends.write_way(self.weights, floats(corners), middle, 1)
        return corners

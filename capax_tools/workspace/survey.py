"""Find the extremes and the outlines of a workspace.

Random configurations only say where to start. Each extreme is then climbed to, and each outline
is pushed outward until it stops, so neither depends on the luck of the draw. Every point used is
one that the arm really reaches.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_closing, binary_dilation
from scipy.spatial import KDTree

from capax_kinematics import CapaxError, Robot
from capax_kinematics.arrays import Array
from capax_kinematics.language import tr
from capax_kinematics.units import degrees
from capax_tools.workspace.probe import Probe, Projection

#: What `Survey.ranges` holds. The radius is the distance from the `column`, if the arm has one,
#: and otherwise from base_link's z axis.
COORDINATES = ("radius", "x", "y", "z")

_UPRIGHT = 0.01  # rad from the vertical
_CLIMBS = 12  # at most; they end with the first that gains nothing
_CLIMBERS = 16  # for each extreme: the best samples, and as many others
_NEIGHBOURS = 32  # the samples near a grid node, from which to reach for it
_TRIES = 3  # for a grid node, after the last that brought the arm nearer to it


def column(robot: Robot) -> tuple[str, Array] | None:
    """Return the joint that sweeps the arm round a fixed vertical axis, and that axis's x and y.

    It is the first joint that turns, if any before it only slide up and down.
    """
    links = robot.chain.link_poses(robot.home)[1:]
    for drive, link in zip(robot.chain.drives, links, strict=True):
        if np.hypot(*link[:2, 2]) > _UPRIGHT:
            break
        if not drive.slides:
            return robot.joints[drive.joint].name, link[:2, 3]
    return None


@dataclass(frozen=True, eq=False)
class Region:
    """A workspace seen in two coordinates: where `gaps` is under `edge`. All in metres."""

    across: Array
    up: Array
    gaps: Array  #: from each grid node to the nearest reachable point, (len(up), len(across))
    edge: float


class Survey:
    """The workspace of a probe. It is the same on every run."""

    def __init__(self, probe: Probe, samples: int = 20_000) -> None:
        self.probe, self.column = probe, column(probe.robot)
        self._random = np.random.default_rng(0)
        self._samples = probe.sample(samples, self._random)
        if not self._samples.size:
            raise CapaxError(
                tr(
                    "{name} cannot hold a pitch of {pitch} anywhere within its limits. Try "
                    "another pitch, or none.",
                    name=probe.robot.name,
                    pitch=degrees(probe.pitch or 0.0),
                )
            )
        #: 3 for a volume, 2 for a surface, 1 for a line.
        self.dimension = probe.dimension(self._samples[:, :100])
        extremes = self._extremes()
        for _ in range(_CLIMBS):
            self._samples = np.hstack([self._samples, self._climb()])
            before, extremes = extremes, self._extremes()
            if abs(extremes - before).max() < 1e-6:
                break
        #: The least and the greatest value of each of the `COORDINATES`, in metres.
        self.ranges: dict[str, list[float]] = dict(zip(COORDINATES, extremes.tolist(), strict=True))

    def coordinates(self, points: Array) -> Array:
        """Return the `COORDINATES` of points (3, ...)."""
        x, y = self.column[1] if self.column else (0.0, 0.0)
        return np.array([np.hypot(points[0] - x, points[1] - y), *points])

    def region(self, across: str, up: str, cells: int = 240) -> Region:
        """Outline the workspace in two of the `COORDINATES`, to a cell of its longer side."""
        rows = [COORDINATES.index(across), COORDINATES.index(up)]
        bounds = np.array([self.ranges[across], self.ranges[up]])
        cell = max(np.ptp(bounds, axis=1).max(), 0.05 * self.probe.size) / cells
        axes = [low + cell * np.arange(-3, (high - low) / cell + 4) for low, high in bounds]
        # The edge is over half a cell's diagonal, so a workspace with no width still shows.
        edge = 0.75 * cell
        grid = np.array(np.meshgrid(*axes))
        gaps = self._gaps(lambda points: self.coordinates(points)[rows], grid, edge)
        return Region(axes[0], axes[1], gaps, edge)

    def _extremes(self) -> Array:
        values = self.coordinates(self.probe.points(self._samples))
        return np.column_stack([values.min(axis=1), values.max(axis=1)])

    def _climb(self) -> Array:
        """Return configurations among which each coordinate is least and greatest."""
        values = self.coordinates(self.probe.points(self._samples))
        ranked = np.argsort(np.vstack([-values, values]))
        others = self._random.integers(ranked.shape[1], size=_CLIMBERS)
        starts = ranked[:, [*np.arange(_CLIMBERS) % ranked.shape[1], *others]]
        # For each climber, a row of +-identity: the coordinate that it raises or lowers.
        directions = np.repeat(np.vstack([np.eye(4), -np.eye(4)]), starts.shape[1], axis=0)

        def height(points: Array) -> Array:
            return np.asarray(
                np.einsum("k...c,ck->...c", self.coordinates(points), directions)[None]
            )

        ceiling = np.where(directions[:, 0] < 0, 0.0, np.inf)  # no radius is below zero
        stages = [self._samples[:, starts.ravel()]]
        for lead in self.probe.size * np.array([0.3, 0.3, 0.1, 0.03, 0.01, 0.001]):
            goals = np.minimum(height(self.probe.points(stages[-1])) + lead, ceiling)
            stages.append(self.probe.pull(stages[-1], height, goals, steps=30))
        return np.hstack(stages)

    def _gaps(self, project: Projection, grid: Array, edge: float) -> Array:
        """Reach for each node near the outline, from several starts, until none gets nearer."""
        nodes, shape = grid.reshape(2, -1).T, grid.shape[1:]
        gaps, tries = np.full(len(nodes), np.inf), np.zeros(len(nodes), int)
        best = np.zeros((len(self._samples), len(nodes)))
        samples = KDTree(project(self.probe.points(self._samples)).T)
        found = self._samples
        while True:
            reached = KDTree(project(self.probe.points(found)).T)
            new_gaps, nearest = reached.query(nodes, distance_upper_bound=8 * edge)
            nearer = new_gaps < gaps
            tries[new_gaps < gaps - 0.1 * edge] = 0
            gaps[nearer], best[:, nearer] = new_gaps[nearer], found[:, nearest[nearer]]

            inside = (gaps < edge).reshape(shape)
            near = binary_dilation(inside, iterations=4) & binary_dilation(~inside)
            pinholes = binary_closing(inside, np.ones((3, 3))) & ~inside
            allowed = (_TRIES * (near + 6 * pinholes)).ravel()
            active = np.flatnonzero((tries < allowed) & (gaps > 0.02 * edge))
            if not active.size:
                return gaps.clip(max=8 * edge).reshape(shape)

            # A node's nearest configuration may be stuck at a limit or a fold that another branch
            # does not have. So start also from a neighbouring node's, and from a sample.
            rank = self._random.integers(_NEIGHBOURS, size=len(active))
            sample = samples.query(nodes[active], k=_NEIGHBOURS)[1][np.arange(len(active)), rank]
            shift = self._random.integers(-2, 3, size=(len(active), 2)) @ (shape[1], 1)
            neighbour = np.clip(active + shift, 0, len(nodes) - 1)
            neighbour = np.where(np.isfinite(gaps[neighbour]), neighbour, active)
            choices = best[:, active], best[:, neighbour], self._samples[:, sample % samples.n]
            starts = np.choose(tries[active] % len(choices), choices)
            found = self.probe.pull(starts, project, nodes[active].T, steps=6)
            tries[active] += 1

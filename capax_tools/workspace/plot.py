"""Draw a workspace from the side and from above, and write its reach in numbers."""

from io import BytesIO
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from capax_kinematics import CapaxError
from capax_kinematics.units import decimal, degrees
from capax_tools.workspace.survey import COORDINATES, Survey, coordinates
from capax_tools.writing import write_files

_FILL, _OUTLINE, _ARM = "#cfe3f5", "#1c6fb8", "#e8750a"
_LABELS = {"radius": "radius, from the z axis", "x": "x", "y": "y", "z": "height z"}


def heading(survey: Survey) -> str:
    """Say whose workspace this is."""
    probe = survey.probe
    held = "" if probe.pitch is None else f" at a pitch of {degrees(probe.pitch)}"
    return f"{probe.robot.name}: what the {probe.point} can reach{held}"


def figures(survey: Survey) -> dict[str, str]:
    """Write the range of each coordinate, to 0.1 mm: {"z": "-0.148 to 0.453 m", ...}."""
    return {
        name: f"{decimal(low, 4)} to {decimal(high, 4)} m"
        for name, (low, high) in survey.ranges.items()
    }


def draw(survey: Survey) -> Figure:
    """Return the side view and the top view, each with the arm in its home pose."""
    figure = Figure(figsize=(10, 5.6), dpi=130, layout="constrained")
    figure.suptitle(heading(survey), fontweight="bold", parse_math=False)
    side, top = figure.subplots(1, 2)
    _draw_view(side, survey, "Side view", "radius", "z")
    _draw_view(top, survey, "Top view", "x", "y")
    figure.legend(*side.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def picture_format(path: Path) -> str:
    """Return the format that a file's suffix names, such as "png", or raise a `CapaxError`."""
    suffix = path.suffix[1:].lower()
    if suffix not in FigureCanvasBase.get_supported_filetypes():
        raise CapaxError(f"Cannot tell the format of {path}. End its name with .png, .svg or .pdf.")
    return suffix


def save(survey: Survey, path: Path) -> None:
    """Write the picture in the format that the file's suffix names."""
    figure, picture = draw(survey), BytesIO()
    try:
        figure.savefig(picture, format=picture_format(path))
    except (RuntimeError, OSError) as error:  # A .pgf file needs LaTeX, which may be missing.
        raise CapaxError(f"Cannot draw {path}: {error}. Try .png, .svg or .pdf.") from error
    write_files({path: picture.getvalue()})


def _draw_view(axes: Axes, survey: Survey, title: str, across: str, up: str) -> None:
    region = survey.region(across, up)
    grid = region.across, region.up, region.gaps
    axes.contourf(*grid, levels=[-1, region.edge], colors=_FILL)
    axes.contour(*grid, levels=[region.edge], colors=_OUTLINE, linewidths=1.2)
    bounds = np.array([survey.ranges[across], survey.ranges[up]])
    if np.ptp(bounds, axis=1).max() < 0.02 * survey.probe.size:  # too small to see, at this scale
        axes.plot(*bounds.mean(axis=1), "o", color=_OUTLINE, zorder=3)
    axes.fill([], [], facecolor=_FILL, edgecolor=_OUTLINE, label="within the joint limits")

    robot = survey.probe.robot
    frames = robot.frames(robot.home)
    joints = np.array([frames[name][:3, 3] for name in [*robot.link_names, "tool0"]])
    arm = coordinates(joints.T)[[COORDINATES.index(across), COORDINATES.index(up)]]
    axes.plot(*arm, "o-", color=_ARM, linewidth=2.5, markersize=5, label="the arm at home")

    written = figures(survey)
    axes.set_title(f"{title}\n{across} {written[across]},  {up} {written[up]}", fontsize=10)
    axes.set(xlabel=f"{_LABELS[across]} (m)", ylabel=f"{_LABELS[up]} (m)")
    axes.axhline(0, color="0.4", linewidth=0.8)
    axes.axvline(0, color="0.4", linewidth=0.8)
    axes.grid(color="0.5", alpha=0.2)
    axes.use_sticky_edges = False
    axes.margins(0.04)
    axes.set_aspect("equal", adjustable="datalim")

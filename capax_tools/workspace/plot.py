"""Draw a workspace from the side and from above, and write its reach in numbers."""

from io import BytesIO
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from capax_kinematics import CapaxError
from capax_kinematics.language import tr
from capax_kinematics.units import decimal, degrees
from capax_tools.workspace.survey import COORDINATES, Survey
from capax_tools.writing import write_files

_FILL, _OUTLINE, _ARM = "#cfe3f5", "#1c6fb8", "#e8750a"


def heading(survey: Survey) -> str:
    """Say whose workspace this is."""
    probe = survey.probe
    name, point = probe.robot.name, tr("the tool") if probe.point == "tool" else tr("the wrist")
    if probe.pitch is None:
        return tr("{name}: what {point} can reach", name=name, point=point)
    return tr(
        "{name}: what {point} can reach at a pitch of {pitch}",
        name=name,
        point=point,
        pitch=degrees(probe.pitch),
    )


def figures(survey: Survey) -> dict[str, str]:
    """Write the range of each coordinate, to 0.1 mm: {"z": "-0.148 to 0.453 m", ...}."""
    written = {}
    for name, ends in survey.ranges.items():
        low, high = (decimal(end, 4) for end in ends)
        written[name] = f"{low} m" if low == high else tr("{low} to {high} m", low=low, high=high)
    return written


def table(survey: Survey) -> dict[str, str]:
    """Return the `figures` to print, with where the radius starts if that is not the z axis."""
    written = figures(survey)
    if joint := _offset_column(survey):
        written["radius"] = tr(
            "{length}, from the axis of {joint}", length=written["radius"], joint=joint
        )
    return {_short_label(name): text for name, text in written.items()}


def draw(survey: Survey) -> Figure:
    """Return the side view and the top view, each with the arm in its home pose."""
    figure = Figure(figsize=(10, 5.6), dpi=130, constrained_layout=True)
    figure.suptitle(heading(survey), fontweight="bold", parse_math=False)
    side, top = figure.subplots(1, 2)
    # A radius says something only of an arm that turns round it. Any other is seen face on.
    widest = max("xy", key=lambda name: round(np.ptp(survey.ranges[name]), 4))
    _draw_view(side, survey, tr("Side view"), "radius" if survey.column else widest, "z")
    _draw_view(top, survey, tr("Top view"), "x", "y")
    figure.supxlabel(" ", fontsize="xx-large")  # It keeps a line free for the legend.
    figure.legend(*side.get_legend_handles_labels(), loc="lower center", ncol=2)
    return figure


def picture_format(path: Path) -> str:
    """Return the format that a file's suffix names, such as "png", or raise a `CapaxError`."""
    suffix = path.suffix[1:].lower()
    if suffix not in FigureCanvasBase.get_supported_filetypes():
        raise CapaxError(
            tr("Cannot tell the format of {path}. End its name with .png, .svg or .pdf.", path=path)
        )
    return suffix


def save(survey: Survey, path: Path) -> None:
    """Write the picture in the format that the file's suffix names."""
    figure, picture = draw(survey), BytesIO()
    try:
        figure.savefig(picture, format=picture_format(path))
    except (RuntimeError, OSError) as error:  # A .pgf file needs LaTeX, which may be missing.
        raise CapaxError(
            tr("Cannot draw {path}: {error}. Try .png, .svg or .pdf.", path=path, error=error)
        ) from error
    write_files({path: picture.getvalue()})


def _draw_view(axes: Axes, survey: Survey, title: str, across: str, up: str) -> None:
    region = survey.region(across, up)
    grid = region.across, region.up, region.gaps
    hatch, legend = None, tr("within the joint limits")
    if survey.dimension == 2:  # Seen at an angle a surface covers an area, as a volume does.
        hatch, legend = "//", tr("within the joint limits: a surface, with no thickness")
    with rc_context({"hatch.color": _OUTLINE}):
        axes.contourf(*grid, levels=[-1, region.edge], colors=_FILL, hatches=[hatch])
    axes.contour(*grid, levels=[region.edge], colors=_OUTLINE, linewidths=1.2)
    bounds = np.array([survey.ranges[across], survey.ranges[up]])
    if np.ptp(bounds, axis=1).max() < 0.02 * survey.probe.size:  # too small to see, at this scale
        axes.plot(*bounds.mean(axis=1), "o", color=_OUTLINE, zorder=3)
    axes.fill([], [], facecolor=_FILL, edgecolor=_OUTLINE, hatch=hatch, label=legend)

    robot = survey.probe.robot
    frames = robot.frames(robot.home)
    joints = np.array([frames[name][:3, 3] for name in [*robot.link_names, "tool0"]])
    arm = survey.coordinates(joints.T)[[COORDINATES.index(across), COORDINATES.index(up)]]
    if across == "radius" and survey.column:  # What is across the axis from the tool goes left.
        outward = joints[:, :2] - survey.column[1]
        arm[0] *= np.where(outward @ outward[-1] < 0, -1, 1)
    axes.plot(*arm, "o-", color=_ARM, linewidth=2.5, markersize=5, label=tr("the arm at home"))

    written = figures(survey)
    ranges = ",  ".join(f"{_short_label(name)} {written[name]}" for name in (across, up))
    axes.set_title(f"{title}\n{ranges}", fontsize=10)
    axes.set_xlabel(_axis_label(survey, across), parse_math=False)
    axes.set_ylabel(_axis_label(survey, up))
    axes.axhline(0, color="0.4", linewidth=0.8)
    axes.axvline(0, color="0.4", linewidth=0.8)
    axes.grid(color="0.5", alpha=0.2)
    axes.use_sticky_edges = False
    axes.margins(0.04)
    axes.set_aspect("equal", adjustable="datalim")


def _offset_column(survey: Survey) -> str:
    """Name the joint from whose axis the radius is measured, or return "" for the z axis."""
    return survey.column[0] if survey.column and survey.column[1].round(4).any() else ""


def _short_label(name: str) -> str:
    return tr("radius") if name == "radius" else name


def _axis_label(survey: Survey, name: str) -> str:
    if name != "radius":
        return tr("height z (m)") if name == "z" else f"{name} (m)"
    if joint := _offset_column(survey):
        return tr("radius, from the axis of {joint} (m)", joint=joint)
    return tr("radius, from the z axis (m)")

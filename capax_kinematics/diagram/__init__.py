"""An arm's kinematic diagram: its joints, its DH frames, and its lengths as dimensions.

plan          where each joint stands, and how long each link is drawn
skeleton      that as a stick figure in space
viewpoint     the pose and the direction of view in which that figure is clearest
symbols       the cylinders, prisms, links, ground and gripper, on paper
annotations   the ways to draw each frame, joint variable and dimension
layout        the least crowded of those ways, and a free place for each label
names         what the lengths are called
caption       the lines underneath
painting      all that as a Matplotlib figure
"""

from __future__ import annotations

from io import BytesIO

from matplotlib import rc_context
from matplotlib.figure import Figure

from capax_kinematics.diagram.annotations import annotate
from capax_kinematics.diagram.caption import caption
from capax_kinematics.diagram.layout import lay_out
from capax_kinematics.diagram.names import Names
from capax_kinematics.diagram.painting import paint
from capax_kinematics.diagram.plan import Plan
from capax_kinematics.diagram.skeleton import Skeleton
from capax_kinematics.diagram.symbols import mechanism
from capax_kinematics.diagram.viewpoint import Pose, choose_pose_and_view
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.rounding import rounded

__all__ = ["FORMATS", "draw", "drawn_pose", "picture"]

#: For each format, the metadata to leave out so that the same arm gives the same bytes.
FORMATS: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}


def draw(arm: ArmDescription, *, blank: bool = False) -> Figure:
    """Return the diagram of an arm in its table's convention, 16 cm wide.

    A `blank` diagram has the same pose and view, and no frame but frame 0.
    """
    table = rounded(arm.table)
    plan, names = Plan(table, arm.joints), Names(table, blank=blank)
    q, view = choose_pose_and_view(plan, arm.home)
    skeleton = Skeleton(plan, q, view.toward)
    fixed = mechanism(skeleton, view)
    strokes, labels = lay_out(fixed, annotate(skeleton, view, names, blank=blank))
    return paint(strokes, labels, caption(plan, q, skeleton, names, blank=blank))


def drawn_pose(arm: ArmDescription) -> Pose:
    """Return the joint values at which `draw` shows an arm."""
    return choose_pose_and_view(Plan(rounded(arm.table), arm.joints), arm.home)[0]


def picture(arm: ArmDescription, file_format: str, *, blank: bool = False) -> bytes:
    """Return the diagram as the contents of a file, in one of `FORMATS`."""
    contents = BytesIO()
    with rc_context({"svg.hashsalt": "capax", "svg.fonttype": "path", "savefig.bbox": None}):
        draw(arm, blank=blank).savefig(
            contents,
            format=file_format,
            metadata=FORMATS[file_format],
            dpi=300,
            facecolor="white",
            transparent=False,
        )
    return contents.getvalue()

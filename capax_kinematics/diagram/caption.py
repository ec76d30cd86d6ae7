"""The lines under the diagram: the pose, the values, and how to read it."""

from __future__ import annotations

from collections.abc import Sequence

from capax_kinematics.diagram.annotations import coinciding_frames, end_name
from capax_kinematics.diagram.names import Names, quantity, typeset
from capax_kinematics.diagram.plan import Plan
from capax_kinematics.diagram.skeleton import Skeleton
from capax_kinematics.language import spoken, tr, translatable

#: A line is broken only at a plain space.
_NO_BREAK = "\u00a0"
_LONGEST_UNBROKEN = 60
_CONVENTIONS = {
    "standard": translatable("Standard Denavit-Hartenberg frames."),
    "modified": translatable("Modified Denavit-Hartenberg frames."),
    "khalil": translatable("Khalil-Kleinfinger frames."),
}


def caption(
    plan: Plan, q: Sequence[float], skeleton: Skeleton, names: Names, *, blank: bool
) -> list[str]:
    """Return the paragraphs. `names` must have written the diagram's labels."""
    values = [
        f"{typeset(f'q{number}')} {'>' if value > 0 else '<'} 0"
        if joint.prismatic
        else f"{typeset(f'q{number}')} = {quantity(value, angle=True)}"
        for number, (joint, value) in enumerate(zip(plan.joints, q, strict=True), 1)
    ]
    paragraphs = [tr("Pose drawn: {values}.", values=_listed(values))]
    if names.definitions:
        paragraphs.append(tr("Dimensions: {values}.", values=_listed(names.definitions)))
    end = typeset(end_name(skeleton, blank=blank))
    notes = [tr("The arm ends at {point}.", point=end), tr("Not to scale.")]
    if blank:
        notes.append(tr("Lines are parallel or at right angles, unless an angle is marked."))
    else:
        notes.insert(0, tr(_CONVENTIONS[plan.table.convention]))
        shared = [
            " = ".join(typeset(f"O{number}") for number in group)
            for group in coinciding_frames(skeleton)
            if len(group) > 1
        ]
        if shared:
            sentence = tr("Frames with one origin are drawn apart: {same}.", same=_listed(shared))
            paragraphs.append(sentence)
    return [*paragraphs, " ".join(notes)]


def _listed(items: Sequence[str]) -> str:
    separator = f"{_NO_BREAK}; " if spoken() == "fr" else ", "  # French numbers have commas
    return separator.join(
        item.replace(" ", _NO_BREAK) if len(item) < _LONGEST_UNBROKEN else item for item in items
    )

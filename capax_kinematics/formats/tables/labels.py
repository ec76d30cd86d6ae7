"""What the words in a row say of it: "carriage (prismatic)", "J3", "tool"."""

from __future__ import annotations

import re
from collections.abc import Sequence

from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.notation import plain, words_of
from capax_kinematics.formats.cells.vocabulary import Kind, is_joint_kind, joint_kind
from capax_kinematics.formats.drafts.draft import Label

_TOOL = (
    r"(?:tool|tcp|ee|eef|e|end ?eff?ect[oe]r|end|tip|flange|outil|effecteur|organe terminal|bride)"
    r"(?: ?0| frame| tip| offset| link| point)?"
)
_HAND = r"(?:gripper|hand|pince|g|t)(?: frame| tip| link)?"
_BASE = r"(?:base|world|ground|b|w|socle|bati)(?: frame| link)?"
_JOINT = r"(?:j|q|a|joint|axis|axe|articulation|liaison) ?\d+\b.*"
_ANATOMY = r".*\b(?:waist|shoulder|elbow|wrist|epaule|coude|poignet)\b.*"
#: The types' names that mean nothing else, wherever they stand in a label.
_PLAIN_KINDS = r"\b(?:prismatic|prismatique|glissiere|revolute|rotoide|fixed|fixe)\b"


def labels_of(texts: Sequence[str], are_joints: bool) -> list[Label | None]:
    """Read a column of labels, whose heading may say that they `are_joints`."""
    words = [words_of(text) for text in texts]
    numbered = [bool(re.search(r"\d", each)) and not re.fullmatch(_TOOL, each) for each in words]
    # Among numbered rows, one with no number is no joint. Among names, "base" may be the first.
    stands_out = sum(numbered) >= max(len(words) - 2, 1)
    labels: list[Label | None] = []
    for index, each in enumerate(words):
        if re.fullmatch(_BASE if index == 0 else f"{_TOOL}|{_HAND}", each):
            is_first_joint = index == 0 and not re.search(r"(?<!\d)[01]\b", "".join(words[1:2]))
            labels.append("frame" if stands_out and not is_first_joint else "end")
        elif index == 0 and each == "0":
            labels.append("end")
        elif re.search(rf"\b(?:{_TOOL}|{_HAND})$", each) and index == len(words) - 1:
            labels.append(None if are_joints else "end")  # "6 (flange)", "6 to EE"
        elif re.fullmatch(f"{_JOINT}|{_ANATOMY}", each) or (are_joints and each.isdigit()):
            labels.append("joint")
        else:
            labels.append(None)
    return labels


def kind_in_label(text: str) -> Kind | None:
    """Find the type in "3 (P)", "carriage (linear)" or "prismatic lift"."""
    found = re.findall(r"(?<=\S) ?[(\[] ?(\w+)(?: joint)? ?[)\]]", plain(text[:200]))
    # Beside a number, T and F may be the names of frames.
    named = [word for word in found if is_joint_kind(word) and word.lower() not in "tf"]
    named += re.findall(_PLAIN_KINDS, words_of(text))
    kinds = {joint_kind(Cell(word, ""), "type") for word in named}
    return kinds.pop() if len(kinds) == 1 else None


def kind_in_comment(text: str) -> Kind | None:
    """Find the type in a comment. In "fixed offset" and "no longer prismatic" there is none."""
    words = words_of(text)
    if re.fullmatch(r"fixed?(?: frame| joint| transform| row)?|(?:repere|liaison) fixe", words):
        return "fixed"
    is_slide = re.match(r"(?:\w+ )?(?<!not )(?<!non )(?:prismatic|prismatique|glissiere)\b", words)
    return "P" if is_slide else None

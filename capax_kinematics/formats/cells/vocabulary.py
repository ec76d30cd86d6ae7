"""The words, English and French, for conventions, joint types and absent limits."""

from __future__ import annotations

import re
from typing import Literal

from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import MAX_CELL_LENGTH
from capax_kinematics.formats.cells.notation import folded, plain
from capax_kinematics.language import tr, translatable
from capax_kinematics.model.dh import Convention

Kind = Literal["R", "P", "fixed"]

_CONVENTIONS: dict[Convention, str] = {
    "standard": r"standard|estandar|classic(?:al)?|classiques?|distal|std(?:dh)?|sdh|spong",
    "modified": r"modified|modifiee?s?|modificad[oa]s?|craig|proximal|mdh|moddh",
    "khalil": r"khalil|kleinfinger",
}
_KINDS: dict[Kind, str] = {
    "R": r"r|rev|revolute|rot|rotation(?:al)?|rotary|rotoide|pivot|continuous",
    "P": r"p|t|pris|prism|prismatic|prismatique|glissiere|translation|linear|slider?",
    "fixed": r"f|fixed|fixe|none|-",
}
_YES, _NO = r"true|yes|y|vrai|oui|1(?:[.,]0+)?", r"false|no|n|faux|non|0(?:[.,]0+)?"
#: For each heading that gives a joint's type, the words that it takes besides the types' names.
_CODES: dict[str, dict[Kind, str]] = {
    "type": {},
    "sigma": {"R": r"0(?:[.,]0+)?", "P": r"1(?:[.,]0+)?", "fixed": r"2(?:[.,]0+)?"},
    "revolute": {"R": _YES, "P": _NO},
    "prismatic": {"P": _YES, "R": _NO},
}
_ABSENT = (
    r"-*|[+±-]? ?\.?inf(?:inity|inite|ini)?|none|null|n/?a|aucune?"
    r"|unlimited|no limits?|endless|continuous|continue?|illimitee?"
)
_EXPECTED = {
    "type": translatable("R, P or fixed"),
    "sigma": translatable("0 (revolute), 1 (prismatic) or 2 (fixed)"),
}


def conventions_named(text: str) -> set[Convention]:
    """Return the conventions that a title names. "Modified DH (Khalil)" names only Khalil's."""
    words = folded(text).replace("_", " ")
    found = {name for name, forms in _CONVENTIONS.items() if re.search(rf"\b(?:{forms})\b", words)}
    return found - {"modified"} if "khalil" in found else found


def joint_kind(cell: Cell, heading: str) -> Kind:
    """Read a cell of the column "type", "sigma", "revolute" or "prismatic"."""
    for words in (_CODES[heading], _KINDS):
        for kind, forms in words.items():
            if re.fullmatch(forms, _word(cell)):
                return kind
    expected = tr(_EXPECTED[heading]) if heading in _EXPECTED else tr("true or false")
    raise cell.error(
        tr('cannot read "{text}". Write {expected}.', text=cell.text[:60], expected=expected)
    )


def is_joint_kind(text: str) -> bool:
    """Tell whether a text names a type of joint."""
    return any(re.fullmatch(forms, _word(Cell(text, ""))) for forms in _KINDS.values())


def is_yes_or_no(text: str) -> bool:
    """Tell whether a text is true, false, 1, 0 or the like."""
    return bool(re.fullmatch(f"{_YES}|{_NO}", _word(Cell(text, ""))))


def is_absent(cell: Cell) -> bool:
    """Tell whether a limit or a speed is left blank, dashed out or infinite."""
    return bool(re.fullmatch(_ABSENT, _word(cell)))


def _word(cell: Cell) -> str:
    return folded(plain(cell.text[:MAX_CELL_LENGTH]))

"""What a column holds, from its heading in English, French, Greek or LaTeX."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from capax_kinematics.formats.cells.expressions import unit_named
from capax_kinematics.formats.cells.notation import folded, plain, words_of
from capax_kinematics.formats.tables.grid import MAX_COLUMNS, Line

LETTERS = ("theta", "d", "a", "r", "alpha")

_INDEX = r"(?:[ _]?\(?[ijnk](?: ?[-+] ?1)?\)?|[ _]?\(?-1\)?)?"
_SYMBOLS = {
    "theta": "theta|teta|th",
    "alpha": "alpha|alfa|alph|alp|al",
    "sigma": "sigma|sig",
    **{letter: letter for letter in ("d", "a", "r")},
}
#: Tried in order on the whole heading, before the symbols: "theta min" is a limit.
_BEFORE_SYMBOLS = {
    "dynamics": r".*\b(?:torque|couple|effort|force|current|voltage|power|payload|load|jerk)\b.*",
    "": r".*\b(?:pwm|pulses?|ticks?|steps?|counts?|reach|error)\b.*",
    "max_acceleration": r".*\bacc(?:el|eleration)?\b.*",
    "max_velocity": r".*\b(?:speed|velocity|vel|vitesse|vmax|qd max)\b.*",
    "lower": r"(?!.*max).*(?:min(?:i|imum|imale?)?|\b(?:lo|low(?:er)?|inf(?:erieure?)?|basse))\b.*",
    "upper": r"(?!.*min).*(?:max(?:i|imum|imale?)?|\b(?:upper|hi|high|sup(?:erieure?)?|haute))\b.*",
    "limits": r".*\b(?:limite?s?|range|butees?|plage|course|travel|debattement|qlim)\b.*"
    r"|.*\bmin\b.*max\b.*",
    "type": r"(?:joint ?)?(?:type|kind)(?: d.*| of.*| r\b.*)?|nature|(?:joint )?r ?/? ?p",
    "offset": rf"(?:(?:theta|th|q|joint){_INDEX} )?(?:offsets?|off|decalages?)(?: theta)?|theta ?0",
    "notes": r"(?:notes?|comments?|commentaires?|remarks?|remarques?|description)\b.*",
}
_AFTER_SYMBOLS = {
    "theta": r"(?:joint )?angle(?: articulaire)?",
    "alpha": r"(?:link )?twist(?: angle)?|torsion",
    "a": r"(?:link )?length|longueur",
    "d": r"link offset",
    "q": rf"q{_INDEX}|(?:joint )?var(?:iable)?s?(?: articulaire)?",
    "revolute": r"(?:is ?)?(?:revolute|rotoide|rotation|pivot)",
    "prismatic": r"(?:is ?)?(?:prismatic|prismatique|glissiere)",
    "name": r"(?:joint ?)?(?:name|nom)(?: d.*)?",
    "joint": r"(?:joints?|articulations?|liaisons?|axis|axe)(?: [ijn#]| no| number)?",
    "index": r"[ijnk#]|no|id|index|indice|num(?:ero|ber)?|(?:link|frame|corps|repere)(?: [ijn])?",
    "zero": rf"(?:gamma|beta|b){_INDEX}",
    "sign": r"sign|signe|direction|dir|sens",
    "ant": r"ant(?:ecedent)?(?: j)?",
    "dynamics": r".*\b(?:mass|masse|weight|poids|inertia|inertie|com)\b.*",
}
#: An axis or an origin that a heading names, as in "ai (Zi-1,Zi)/Xi".
_AXIS = r"\b(?:([xz])[ _]?[ijnk]|o_?[ij])(?: ?([-+]) ?1)?\b"
_ASIDE = r"\b(?:id|pin|channel|gear|ratio|reduction|price|page|mu ?[ij]?)\b"
_OTHER_UNITS = r"\b(?:ft|feet|foot|dm|um|mum|km|grad|grades?|gon|tr|tours?|turns?|rpm)\b"


class Heading(NamedTuple):
    """A heading, understood. Its `role` is "" where it is unknown."""

    text: str
    role: str
    units: tuple[str, ...] = ()
    previous: bool = False  #: whether it has the index i-1, or is measured on x(i-1)
    foreign_unit: str = ""
    standard: bool = False  #: whether it is measured on x(i) or z(i-1), as only a standard one is


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Read one heading: "Thêta (°)", "$a_{i-1}$ [mm]", "joint type"."""
    words = folded(plain(text.lstrip("#% "))) if len(text) <= 100 else ""
    words = re.sub(r"\bn ?deg\b", "no", words)  # n°
    words = re.sub(r" ?/ ?s(?:ec)?\b(?: ?\^ ?\(?2\)?)?|d'|\*", " ", words)
    words = re.sub(r"^q ?\^ ?([-+])", lambda sign: "min" if sign[1] == "-" else "max", words)
    measured_on, words = _measured_on(words), re.sub(_AXIS, " ", words)
    previous = bool(re.search(r"(?:[ijnk_(] ?|^[a-z]+)- ?1", words)) or measured_on == "x-"
    units = []
    kept: list[str] = []
    for word in re.findall(r"[a-z0-9#]+|[-+/]", words):
        is_inch = word == "in" and re.search(r"[(\[_] ?in ?[)\]]?$", words)
        if kept and (word != "in" or is_inch) and (unit := unit_named(word)):
            units.append(unit)
        elif not kept or word not in ("in", "en", "or", "ou"):
            kept.append(word)
    rest = " ".join(kept).strip("/- ")
    foreign = re.search(_OTHER_UNITS, rest)
    standard = measured_on in ("x", "z-") and not previous
    return Heading(
        text, _role(rest), tuple(units), previous, foreign[0] if foreign else "", standard
    )


def _measured_on(words: str) -> str:
    """Return "x-" for "(Zi-1,Zi)/Xi-1", and the like: the one axis that is not among a pair."""
    axes = [letter + shift for letter, shift in re.findall(_AXIS, words) if letter]
    lone = [axis for axis in axes if sum(other[0] == axis[0] for other in axes) == 1]
    return lone[0] if len(lone) == 1 and "+" not in "".join(axes) else ""


def headings(line: Line) -> list[Heading]:
    """Read a line as a header. "q" or "offset" stands for a letter that would be missing."""
    found = [heading(cell) for cell in line.cells[:MAX_COLUMNS]]
    for stand_in, letter in (("q", "theta"), ("offset", "theta"), ("offset", "d")):
        roles = [each.role for each in found]
        is_missing = letter not in roles and (letter == "theta" or len(letters_in(found)) == 3)
        if stand_in in roles and is_missing and len(letters_in(found)) > 1:
            found[roles.index(stand_in)] = found[roles.index(stand_in)]._replace(role=letter)
    if letters_in(found) >= {"a", "d", "r"}:  # beside Khalil's d and r, a(j) is the antecedent
        return [
            h._replace(role="ant") if "a(j)" in h.text.replace(" ", "") and h.role == "a" else h
            for h in found
        ]
    return found


def bears_on_motion(title: Heading) -> bool:
    """Tell whether numbers under a heading may say where the arm is, as a mass does not."""
    is_aside = re.search(_ASIDE, words_of(title.text))
    return not is_aside and title.role not in ("dynamics", "notes", "name", "index")


def is_dh_header(line: Line) -> bool:
    """Tell the header of a DH table from a sentence that names the same letters."""
    if not may_name_alpha(line.text):
        return False
    header = headings(line)
    if lacking(header) or any(
        re.search(r"=|\.$", each.text) for each in header if each.role in LETTERS
    ):
        return False
    return sum(not each.role for each in header if each.text) <= len(line.filled) / 2


def may_name_alpha(text: str) -> bool:
    """Rule out at a glance most lines that are no header: reading headings is slow."""
    words = unicodedata.normalize("NFKC", text).lower()
    return bool(re.search(r"[α∝ɑ⍺]|&#|twist|torsion|(?<![a-z])al(?:[fpijnk_\d]|\b)", words))


def lacking(header: Sequence[Heading]) -> list[str]:
    """Return which of d, a and alpha a header lacks. r stands for either length."""
    letters = letters_in(header)
    lengths = [letter for letter in ("d", "a") if letter not in letters]
    return (lengths[:-1] if "r" in letters else lengths) + ["alpha"] * ("alpha" not in letters)


def letters_in(header: Sequence[Heading]) -> set[str]:
    """Return which of theta, d, a, r and alpha a header has."""
    return {each.role for each in header if each.role in LETTERS}


def _role(words: str) -> str:
    for role, pattern in _BEFORE_SYMBOLS.items():
        if re.fullmatch(pattern, words):
            return role
    symbols = [
        role
        for role, forms in _SYMBOLS.items()
        if re.search(rf"(?:^| )(?:{forms}){_INDEX}(?: |$)", words)
    ]
    if len(symbols) == 1 and len(re.findall("[a-z]{3,}", words)) <= 3:
        return symbols[0]
    if symbols:
        return ""
    return next((role for role, form in _AFTER_SYMBOLS.items() if re.fullmatch(form, words)), "")

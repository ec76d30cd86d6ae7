"""Cut a line of aligned or pasted text at its spaces."""

from __future__ import annotations

import re

from capax_kinematics.formats.cells.expressions import unit_named
from capax_kinematics.formats.tables.grid import MAX_COLUMNS
from capax_kinematics.formats.tables.headings import heading

_LOOSE_INDEX = re.compile(r"(?<!\w)([^\W\d]) (?=[1-9](?![\d.,]))")


def cut_at_gaps(text: str) -> list[str]:
    """Cut at two spaces or more."""
    return re.split(r"\s{2,}", text.strip())


def heading_words(text: str) -> list[str]:
    """Cut at spaces, but keep "a (mm)", "a i-1", "joint type" and "theta min" whole."""
    words: list[str] = []
    for word in text.lstrip("#% ").split()[: 2 * MAX_COLUMNS]:
        last = words[-1] if words else ""
        is_open = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        is_index = re.fullmatch(r"[ijn]?[-−]1?|1|[ijn]", word) and heading(last).role != "index"
        is_phrase = f"{last} {word}".lower() in (
            "joint type",
            "joint name",
            "link i",
            "q min",
            "q max",
        )
        if last and (is_open or is_index or is_phrase or word[0] in "([" or unit_named(word[:20])):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def value_words(text: str) -> list[str]:
    """Cut at spaces, but keep "q3 - 90", "105 mm" and "Joint 1" whole. "q3 -90" is two cells."""
    words: list[str] = []
    for word in text.split()[: 4 * MAX_COLUMNS]:
        last = words[-1] if words else ""
        is_open = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        is_label = (
            len(words) == 1 < len(last)
            and word.isdigit()
            and heading(last).role in ("joint", "index")
        )
        continues = is_open or is_label or last.endswith((*"+-−–/=±", "..", " *", " to", " à"))
        if last and (continues or word in (*"+-−–*/=à", "..", "to") or unit_named(word[:20])):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def fitted(text: str, titles: list[str], header_text: str) -> list[str]:
    """Return one cell for each title, or none if the line cannot be cut that way."""
    chunks = cut_at_gaps(text)
    # A PDF gives θ₁ as "θ 1".
    for cells in (chunks, value_words(text), value_words(_LOOSE_INDEX.sub(r"\1", text))):
        if len(cells) == len(titles):
            return cells
    # Some cells are blank: each of the others must stand under exactly one title.
    spans, cells = _spans(titles, header_text), [""] * len(titles)
    for chunk, (start, end) in zip(chunks, _spans(chunks, text), strict=True):
        above = [i for i, (left, right) in enumerate(spans) if start < right and left < end]
        if len(above) != 1 or cells[above[0]]:
            return []
        cells[above[0]] = chunk
    return cells


def _spans(cells: list[str], text: str) -> list[tuple[int, int]]:
    spans, end = [], 0
    for cell in cells:
        start = max(text.find(cell, end), end)
        end = start + len(cell)
        spans.append((start, end))
    return spans

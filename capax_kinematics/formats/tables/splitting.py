"""Cut text into cells. The separator is whichever makes the best header of some line."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.cells.expressions import unit_named
from capax_kinematics.formats.tables.escaping import unescape_formula, unescape_markdown
from capax_kinematics.formats.tables.grid import MAX_COLUMNS, MAX_LINES, Line, line_of
from capax_kinematics.formats.tables.headings import heading
from capax_kinematics.formats.tables.layout import header_index
from capax_kinematics.language import tr

_BARS = str.maketrans(dict.fromkeys("│┃║¦", "|"))
_LOOSE_INDEX = re.compile(r"(?<!\w)([^\W\d]) (?=[1-9](?![\d.,]))")
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_LATEX_LAYOUT = re.compile(
    rf"\\begin\{{(?:tabular[x*]|tabulary)\}}{_BRACED}{_BRACED}"
    rf"|\\begin\{{(?:tabular|array|longtable|tblr)\}}(?:\[\w\])?{_BRACED}"
    rf"|\\(?:begin|end|cline|cmidrule(?:\(\w+\))?|rowcolor|cellcolor|label){_BRACED}(?:\[[!\w]+\])?"
    r"|\\(?:hline|toprule|midrule|bottomrule|centering|addlinespace|endhead|caption)(?![a-zA-Z])"
)


def grids(text: str, source: str, has_header: bool = True) -> Iterator[list[Line]]:
    """Yield the text as cut in each way that could apply, the least doubtful first."""
    lines = text.rstrip().split("\n")
    if len(lines) > MAX_LINES:
        raise CapaxError(
            tr(
                "{source} has {given} lines, and the limit for a table is {most}.",
                source=source,
                given=len(lines),
                most=MAX_LINES,
            )
        )
    if "&" in text:
        yield _latex(lines)
    if "|" in text.translate(_BARS):
        yield [_piped(number, line) for number, line in enumerate(lines, start=1)]
    for separator in "\t;,":
        if separator in text:
            yield _delimited(text, separator)
    yield _aligned(lines, wide_gaps=True)
    if has_header:
        yield _aligned(lines, wide_gaps=False)
    else:
        yield [Line(i, _value_words(line), line.strip()) for i, line in enumerate(lines, start=1)]


def _latex(lines: list[str]) -> list[Line]:
    found, pending, start = [], "", 1
    for number, line in enumerate(lines, start=1):
        code, *comment = re.split(r"(?<!\\)%", line, maxsplit=1)
        if comment and "&" not in comment[0]:
            found.append(Line(number, [], comment[0]))
        pieces = re.split(r"\\\\(?:\[[^\]]{1,20}\])?|\\tabularnewline|(?=\\end\{)", code)
        for index, piece in enumerate(pieces):
            start = start if pending.strip() else number
            pending += " " + _LATEX_LAYOUT.sub("", piece)
            if index < len(pieces) - 1 or "&" not in pending or number == len(lines):
                pending = re.sub(r"\\multicolumn\{1\}\{[^{}]*\}", r"\\text", pending)
                cells = re.split(r"(?<!\\)&", pending)
                found.append(line_of(start, [re.sub(r"\\([_&%#])", r"\1", c) for c in cells]))
                pending = ""
    return found


def _piped(number: int, line: str) -> Line:
    cells = re.split(r"(?<!\\)\|", line.translate(_BARS).strip().removeprefix("|"))
    return line_of(number, list(map(unescape_markdown, cells)))


def _delimited(text: str, separator: str) -> list[Line]:
    reader = csv.reader(io.StringIO(text.rstrip()), delimiter=separator, skipinitialspace=True)
    lines, number = [], 1
    try:
        for cells in reader:
            lines.append(line_of(number, list(map(unescape_formula, cells)), separator))
            number = reader.line_num + 1
    except csv.Error:
        return []
    if separator == "\t" and (header := _header(lines)):
        return [_without_padding_tabs(line, header) for line in lines]
    return lines


def _header(lines: list[Line]) -> Line | None:
    index = header_index(lines)
    return None if index is None else lines[index]


def _without_padding_tabs(line: Line, header: Line) -> Line:
    """Match a line with the header where tabs were repeated to line the columns up."""
    if len(line.cells) == len(header.cells) or len(line.filled) != len(header.filled):
        return line
    values = iter(line.filled)
    return line._replace(cells=[title and next(values) for title in header.cells])


def _aligned(texts: list[str], wide_gaps: bool) -> list[Line]:
    """Cut at spaces. The header is cut at wide gaps or at all of them, and the rows to match."""
    texts = [text.expandtabs().replace("\u00a0", " ") for text in texts]
    cut = _chunks if wide_gaps else _heading_words
    lines = [Line(number, cut(text), text.strip()) for number, text in enumerate(texts, start=1)]
    if header := _header(lines):
        for index in range(header.number, len(lines)):
            cells = _fitted(texts[index], header.cells, texts[header.number - 1])
            words = _value_words(texts[index])
            lines[index] = lines[index]._replace(cells=cells or words, fits=bool(cells))
    return lines


def _chunks(text: str) -> list[str]:
    return re.split(r"\s{2,}", text.strip())


def _heading_words(text: str) -> list[str]:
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


def _value_words(text: str) -> list[str]:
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


def _fitted(text: str, titles: list[str], header_text: str) -> list[str]:
    """Return one cell for each title, or none if the line cannot be cut that way."""
    chunks = _chunks(text)
    # A PDF gives θ₁ as "θ 1".
    for cells in (chunks, _value_words(text), _value_words(_LOOSE_INDEX.sub(r"\1", text))):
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

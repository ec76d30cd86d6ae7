"""Cut text into cells. The separator is whichever makes the best header of some line."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from itertools import pairwise

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.tables.escaping import unescape_formula, unescape_markdown
from capax_kinematics.formats.tables.grid import MAX_LINES, Line, line_of
from capax_kinematics.formats.tables.headings import is_dh_header, may_name_alpha
from capax_kinematics.formats.tables.layout import has_values, header_index
from capax_kinematics.formats.tables.spaces import cut_at_gaps, fitted, heading_words, value_words
from capax_kinematics.language import tr

_BARS = str.maketrans(dict.fromkeys("│┃║¦", "|"))
_LIST = r"[-* ]*([^=:\[\]]{1,40}(?:\[\w+\] ?)?)[=:] *\[([^\[\]]*,[^\[\]]*)\][;, ]*"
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
        piped = [_piped(number, line) for number, line in enumerate(lines, start=1)]
        yield piped
        yield _under_a_header_with_no_bars(piped)
    if any(re.fullmatch(_LIST, line) for line in lines):
        yield [_listed(number, line) for number, line in enumerate(lines, start=1)]
    for separator in "\t;,":
        if separator in text:
            yield _delimited(text, separator)
    yield _aligned(lines, wide_gaps=True)
    if has_header:
        yield _aligned(lines, wide_gaps=False)
    else:
        yield [Line(i, value_words(line), line.strip()) for i, line in enumerate(lines, start=1)]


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


def _under_a_header_with_no_bars(piped: list[Line]) -> list[Line]:
    """Cut the line above the first barred row into as many headings as that row has cells."""
    worded = [i for i, line in enumerate(piped) if re.search(r"\w", line.text)]
    for above, first in pairwise(worded):
        line, row = piped[above], piped[first]
        if len(line.filled) > 1 or not has_values([row]) or not may_name_alpha(line.text):
            continue
        text = line.text.lstrip("#%/ ")
        width = len(row.cells) - (not row.cells[-1])
        for titles in (re.split("[,;]", text), cut_at_gaps(text), heading_words(text)):
            is_counted = len(titles) == width - 1 and row.cells[0] == "1"
            header = line_of(line.number, ["i"] * is_counted + titles)
            if len(header.cells) == width and is_dh_header(header):
                return [*piped[:above], header, *piped[above + 1 :]]
    return []


def _listed(number: int, line: str) -> Line:
    """Cut "d = [0.1, 0, 0]" into a row of a table that has one joint a column."""
    found = re.fullmatch(_LIST, line)
    cells = [found[1], *found[2].split(",")] if found else [line]
    return line_of(number, cells)._replace(text=line.strip())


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
    cut = cut_at_gaps if wide_gaps else heading_words
    lines = [Line(number, cut(text), text.strip()) for number, text in enumerate(texts, start=1)]
    if header := _header(lines):
        for index in range(header.number, len(lines)):
            cells = fitted(texts[index], header.cells, texts[header.number - 1])
            words = value_words(texts[index])
            lines[index] = lines[index]._replace(cells=cells or words, fits=bool(cells))
    return lines

"""Read the DH table in a MATLAB, Python, YAML or JSON file."""

from __future__ import annotations

from collections.abc import Mapping

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.drafts.draft import Draft
from capax_kinematics.formats.options import Options
from capax_kinematics.formats.source_code.choosing import Chooser
from capax_kinematics.formats.source_code.comments import Comments
from capax_kinematics.formats.source_code.data import comments_of, value_of
from capax_kinematics.formats.source_code.doubts import unused
from capax_kinematics.formats.source_code.drafting import draft_of
from capax_kinematics.formats.source_code.matlab import parse_matlab
from capax_kinematics.formats.source_code.names import role_of
from capax_kinematics.formats.source_code.python import parse_python
from capax_kinematics.formats.source_code.statements import Program
from capax_kinematics.formats.source_code.values import Record, at_line, too_much_code
from capax_kinematics.formats.yaml_file import Node
from capax_kinematics.language import tr


def read_program(text: str, source: str, name: str, options: Options, *, matlab: bool) -> Draft:
    """Return what the table in a program says."""
    try:
        statements, comments = (parse_matlab if matlab else parse_python)(text, source)
        program = Program(statements, source, matlab, options.parameters)
        draft = _read(program.final, program, comments, source, name, options)
    except (RecursionError, MemoryError):
        raise too_much_code(source) from None
    if draft is None:
        raise CapaxError(
            tr(
                "{source} has no DH table that capax can find. It reads the Robotics Toolbox's "
                "links, a matrix, a mapping for each row, and lists called a, d and alpha.",
                source=source,
            )
        )
    return draft


def read_data(document: Node, text: str, name: str, options: Options) -> Draft | None:
    """Return what the table under an author's own keys says, if there is one."""
    root = Record(document.line, "scope")
    root[name] = value_of(document)
    return _read([root], None, comments_of(text), document.source, name, options)


def _read(
    records: list[Record],
    program: Program | None,
    by_line: Mapping[int, str],
    source: str,
    name: str,
    options: Options,
) -> Draft | None:
    comments = Comments(by_line)
    chooser = Chooser(source, comments, program.names_at if program else {}, options.columns)
    table, others = chooser.choose(records, program.earlier if program else {})
    if table is None:
        return None
    draft = draft_of(table, comments, source, name, options)
    has_offsets = {"theta", "offset", "q"} & set(map(role_of, table.titles))
    for line in program.offset_lines[:1] if program and not has_offsets else ():
        problem = tr("this adds an offset to a joint, and the table has no column for offsets.")
        draft.warn(at_line(source, line), problem)
    for other in others:
        line, problem = unused(other.line, other.name)
        draft.warn(at_line(source, line), problem)
    return draft

"""Find an arm by name or path, and hand the file to the reader for its kind.

Only the robot file's reader is imported at once. The others wait until they are needed, for
start-up time.
"""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from capax_kinematics.errors import CapaxError, suggest
from capax_kinematics.formats.cells.expressions import unit_named
from capax_kinematics.formats.drafts.assembly import assemble
from capax_kinematics.formats.drafts.draft import Draft
from capax_kinematics.formats.options import OptionRefused, Options
from capax_kinematics.formats.robot_file.reading import FORMAT, is_robot_file, read_robot_file
from capax_kinematics.formats.text import (
    MAX_FILE_BYTES,
    MAX_TEXT_BYTES,
    check_size,
    decode,
    read_bytes,
)
from capax_kinematics.formats.yaml_file import parse_yaml
from capax_kinematics.language import tr
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import as_convention
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS

_YAML = (".yaml", ".yml", ".json")
_PROGRAMS = (".m", ".py")
_UNREAD = (".xls", ".ods", ".numbers", ".doc", ".docx", ".odt", ".pdf")


def load(
    source: str | os.PathLike[str],
    convention: str | None = None,
    length_unit: str | None = None,
    angle_unit: str | None = None,
    parameters: Mapping[str, float | str] | None = None,
    tip: str | None = None,
    columns: str | Sequence[str] | None = None,
    *,
    unknown: Collection[str] = (),
) -> ArmDescription:
    """Return the arm that `source` names. See `Robot.load`, and `unknowns.py` for `unknown`."""
    if not isinstance(parameters or {}, Mapping):
        raise CapaxError(
            tr(
                'parameters must be a mapping such as {{"L23": 105}}, not {parameters}.',
                parameters=repr(parameters),
            )
        )
    options = Options(
        as_convention(convention) if convention else None,
        _unit(length_unit, "length", LENGTH_UNITS),
        _unit(angle_unit, "angle", ANGLE_UNITS),
        {str(name): str(value) for name, value in (parameters or {}).items()},
        str(tip) if tip else None,
        _titles(columns),
        frozenset(unknown),
    )
    arm = _read(find(source), os.fspath(source), options)
    if arm.body.shapes:
        from capax_kinematics.body.meshes import warn_of_missing

        warn_of_missing(arm, os.fspath(source))
    return arm


def _read(path: Path, label: str, options: Options) -> ArmDescription:
    data = read_bytes(path, MAX_FILE_BYTES)
    if path.suffix.lower() in _UNREAD or data.startswith((b"%PDF", b"\xd0\xcf\x11\xe0")):
        raise CapaxError(
            tr(
                "{source}: capax cannot open this kind of file. Save the table as xlsx or CSV, or "
                "paste it into a text file.",
                source=label,
            )
        )
    text = None if data.startswith(b"PK\x03\x04") else decode(data, label)
    if text is not None and _is_urdf(text, path):
        from capax_kinematics.formats.urdf.reading import read_urdf

        _refuse_columns(label, options)
        return read_urdf(text, label, path, options)
    if options.tip:
        raise OptionRefused(
            tr("--tip names a link of a URDF, and {source} is not one.", source=label), ["tip"]
        )
    if text is None:
        from capax_kinematics.formats.tables.reading import read_workbook

        return assemble(read_workbook(data, label, path.stem, options), options)
    check_size(data, MAX_TEXT_BYTES, label)
    if path.suffix.lower() in _YAML or (
        path.suffix.lower() not in _PROGRAMS and re.search(r"(?m)^joints: *(?:$|[\[#])", text)
    ):
        return _read_yaml(text, label, path, options)
    return assemble(_read_draft(text, label, path, options), options)


def _is_urdf(text: str, path: Path) -> bool:
    return path.suffix.lower() in (".urdf", ".xacro") or (
        text.lstrip()[:1] == "<" and "<robot" in text
    )


def _read_yaml(text: str, label: str, path: Path, options: Options) -> ArmDescription:
    document = parse_yaml(text, label, FORMAT)
    if not is_robot_file(document):
        from capax_kinematics.formats.source_code.origins import arm_of, origins_in
        from capax_kinematics.formats.source_code.reading import read_data

        if origins := origins_in(document):
            _refuse_columns(label, options)
            return arm_of(origins, label, path.stem, options)
        if draft := read_data(document, text, path.stem, options):
            return assemble(draft, options)
    _refuse_columns(label, options)
    return assemble(read_robot_file(document, path, options), options)


def _read_draft(text: str, label: str, path: Path, options: Options) -> Draft:
    suffix = path.suffix.lower()
    if suffix in _PROGRAMS:
        from capax_kinematics.formats.source_code.reading import read_program

        return read_program(text, label, path.stem, options, matlab=suffix == ".m")
    if suffix == ".par" or re.search(r"(?mi)^ *sigma *= *\{", text):
        from capax_kinematics.formats.tables.symoro import read_symoro

        _refuse_columns(label, options)
        return read_symoro(text, label, path.stem)
    from capax_kinematics.formats.tables.reading import read_table

    return read_table(text, label, path.stem, options)


def _refuse_columns(label: str, options: Options) -> None:
    if options.columns:
        raise OptionRefused(
            tr("--columns names the columns of a table, and {source} is not one.", source=label),
            ["columns"],
        )


def built_in_names() -> list[str]:
    """Return the names of the arms that come with capax."""
    return sorted(path.stem for path in _built_in_folder().glob("*.yaml"))


def find(source: str | os.PathLike[str]) -> Path:
    """Return the file of a built-in arm, or else `source` as the path of a file that exists."""
    if not isinstance(source, str | os.PathLike):
        raise CapaxError(
            tr(
                "A robot is given by its name or its path, not by {source}.",
                source=repr(source)[:80],
            )
        )
    names = built_in_names()
    if source in names:
        return _built_in_folder() / f"{source}.yaml"
    path = Path(source)
    if os.path.exists(os.path.expanduser(path)) and str(source):  # noqa: PTH110, PTH111 (never raise)
        return path
    if path.suffix or len(path.parts) > 1:
        raise CapaxError(tr("Cannot read {source}: there is no such file.", source=source))
    raise CapaxError(
        tr(
            'There is no built-in arm or file "{source}". {hint}',
            source=source,
            hint=suggest(str(source), names),
        )
    )


def _built_in_folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    installed = package / "robots"
    return installed if installed.is_dir() else package.parent / "config" / "robots"


def _titles(columns: str | Sequence[str] | None) -> tuple[str, ...]:
    if not isinstance(columns or (), Sequence):
        raise CapaxError(
            tr(
                'columns must read like "theta,d,a,alpha", not {columns}.',
                columns=repr(columns)[:80],
            )
        )
    if columns and isinstance(columns, str):
        columns = re.split("[,;]", columns) if re.search("[,;]", columns) else columns.split()
    return tuple(str(title).strip() or "-" for title in columns or ())


def _unit(typed: str | None, kind: str, known: Collection[str]) -> str | None:
    unit = unit_named(str(typed)) if typed else None
    if typed and unit not in known:
        choices = ", ".join(known)
        if kind == "length":
            raise CapaxError(
                tr(
                    'There is no length unit "{typed}". Choose from: {choices}.',
                    typed=typed,
                    choices=choices,
                )
            )
        raise CapaxError(
            tr(
                'There is no angle unit "{typed}". Choose from: {choices}.',
                typed=typed,
                choices=choices,
            )
        )
    return unit

"""The sheets of an xlsx file, as lines of cells. A formula gives the value that was saved."""

from __future__ import annotations

import io
import re
import unicodedata
import warnings
import zipfile
from typing import Any

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.tables.escaping import unescape_formula
from capax_kinematics.formats.tables.grid import MAX_COLUMNS, MAX_LINES, Line, line_of
from capax_kinematics.language import tr

MAX_UNPACKED_BYTES = 8 * 1024 * 1024
MAX_SHEETS = 20


def read_sheets(data: bytes, source: str) -> dict[str, list[Line]]:
    """Return the lines of each visible sheet, by its name."""
    import openpyxl

    try:
        _check_archive(data, source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that play no part here
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            if len(values.worksheets) > MAX_SHEETS:
                raise CapaxError(
                    tr(
                        "{source} has more than the limit of {most} sheets.",
                        source=source,
                        most=MAX_SHEETS,
                    )
                )
            return {
                sheet.title: _lines(sheet, formulas[sheet.title])
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except CapaxError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise CapaxError(
            tr(
                "{source} is not an xlsx workbook, or is damaged. Save it as xlsx or CSV.",
                source=source,
            )
        ) from error


def _check_archive(data: bytes, source: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise CapaxError(
                tr(
                    "{source} unpacks to more than the limit of {most} kB.",
                    source=source,
                    most=MAX_UNPACKED_BYTES // 1024,
                )
            )
        for part in archive.infolist():
            with archive.open(part) as file:
                if b"<!ENTITY" in file.read(MAX_UNPACKED_BYTES).replace(b"\0", b""):
                    raise CapaxError(tr("{source}: XML entities are not allowed.", source=source))


def _lines(values: Any, formulas: Any) -> list[Line]:
    window = {"min_row": 1, "max_row": MAX_LINES, "min_col": 1, "max_col": MAX_COLUMNS}
    rows = zip(
        values.iter_rows(**window), formulas.iter_rows(**window, values_only=True), strict=True
    )
    return [
        line_of(number, list(map(_text, cells, typed)))
        for number, (cells, typed) in enumerate(rows, start=1)
        if any(each is not None for each in typed)
    ]


def _text(cell: Any, typed: object) -> str:
    if cell.value is None:
        formula = str(typed or "")
        # Programs save formulas with no value. One that is plain arithmetic can still be read.
        return (
            tr("{formula} (no saved value: open and save the file)", formula=formula)
            if re.search(r"[A-Za-z]\$?\d", formula)
            else formula
        )
    if cell.is_date:
        return tr("the date {date}", date=cell.value)  # what a spreadsheet makes of 1/2
    if cell.data_type == "n" and (
        shown := re.search(r'°|(?<=["\s])(?:mm|cm|m|deg|rad)(?=")', cell.number_format)
    ):
        return f"{cell.value} {shown[0]}"
    return unescape_formula(unicodedata.normalize("NFC", str(cell.value)))

"""The marks of a class, as a CSV file for a spreadsheet."""

import csv
import io
import re
from collections.abc import Collection, Iterable

from capax_kinematics.language import spoken
from capax_tools.check.alignment import DIFFERENCES
from capax_tools.check.marking import Mark

#: Where a spreadsheet could see a formula start, whichever separator its locale cuts a line at.
_FORMULA = re.compile(r"""(?:^|(?<=[,;]))(?=[\s"]*[=+\-@])""")


def marks_csv(marks: Iterable[tuple[str, Mark]], accepted: Collection[str]) -> bytes:
    """Return a line for each file.

    Excel needs the byte-order mark to read UTF-8, and in French it cuts lines at semicolons.
    """
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if spoken() == "fr" else ",")
    writer.writerow(["file", "verdict", "passed", "differences", "message"])
    for file, mark in marks:
        kinds = (kind for each in mark.differences[:1] for kind in DIFFERENCES if kind in each)
        cells = [file, mark.verdict, str(int(mark.passes(accepted))), " ".join(kinds), mark.message]
        writer.writerow(_FORMULA.sub("'", re.sub(r"[\0-\x1f]", " ", cell)) for cell in cells)
    return text.getvalue().encode("utf-8-sig", errors="replace")

"""Mark each of a class's answers against the arm that its file's name gives."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from capax_kinematics import CapaxError
from capax_kinematics.formats.unknowns import load_with_unknowns
from capax_kinematics.language import tr
from capax_kinematics.model.description import ArmDescription
from capax_tools.check.marking import Mark
from capax_tools.exercise.folder import ROBOTS

_ARM_NUMBER = re.compile(r"(?<![^\W\d_])(?:arm|bras)[ _-]?([0-9]+)", re.IGNORECASE)


def robot_files(folder: Path) -> dict[int, Path]:
    """Return each student's robot file by number. `folder` is a class's, or its robots/."""
    paths = [*folder.glob("arm_*.yaml"), *(folder / ROBOTS).glob("arm_*.yaml")]
    files = {int(path.stem[4:]): path for path in paths if path.stem[4:].isdecimal()}
    if not files:
        raise CapaxError(
            tr(
                "{folder} has no robot file such as robots/arm_01.yaml. Give an arm, or a folder "
                "that `capax exercise` wrote.",
                folder=folder,
            )
        )
    return files


class ClassMarker:
    """Marks `answers` against `robot_files`, with what `mark_file` does for a table and an arm."""

    def __init__(
        self,
        files: dict[int, Path],
        answers: Iterable[str],
        mark_file: Callable[[str, ArmDescription], Mark],
    ) -> None:
        self._files, self._mark_file = files, mark_file
        self._handed_in = Counter(map(_arm_number, set(answers)))

    def mark(self, answer: str) -> Mark:
        """Return the verdict, with a remark that names the arm."""
        number = _arm_number(answer)
        if number is None:
            problem = tr("The file's name must say which arm it is for, as dupont_arm_07.csv does.")
            return Mark("unreadable", problem)
        if number not in self._files:
            return Mark("unreadable", tr("This class has no arm {number}.", number=number))
        file = self._files[number]
        mark = self._mark_file(answer, load_with_unknowns(file))
        remarks = [tr("Marked against {arm}.", arm=file.stem)]
        if self._handed_in[number] > 1:  # A copied table passes if it keeps its author's number.
            remarks.append(tr("Another table is for the same arm."))
        return replace(mark, remarks=(*mark.remarks, *remarks))


def _arm_number(answer: str) -> int | None:
    """Read arm_07 among whatever a course's website adds to a name, or a name that is a number."""
    stem = Path(answer).stem
    numbers = set(map(int, [stem] if stem.isdecimal() else _ARM_NUMBER.findall(stem)))
    return numbers.pop() if len(numbers) == 1 else None

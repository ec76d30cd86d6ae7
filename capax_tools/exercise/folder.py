"""The files of a class. Only sheets/ is for the students.

sheets/arm_07.pdf                  the exercise
sheets/arm_07.csv                  its blank table, to fill in and hand back
solutions/arm_07_solution.pdf      the worked solution
robots/arm_07.yaml                 what the table is marked against
"""

from __future__ import annotations

from pathlib import Path

from capax_kinematics import Robot

SHEETS, SOLUTIONS, ROBOTS = Path("sheets"), Path("solutions"), Path("robots")
#: Each format that can hold the figure, with its suffix.
SUFFIXES = {"pdf": ".pdf", "html": ".html", "markdown": ".md", "latex": ".tex"}


def robot_file(arm: Robot, seed: int) -> dict[Path, str | bytes]:
    """Return the file that a student's table is marked against."""
    from capax_kinematics.formats.robot_file.writing import to_robot_file

    heading = f"# Made by `capax exercise` from the seed {seed}.\n"
    return {ROBOTS / f"{arm.name}.yaml": heading + to_robot_file(arm)}


def handouts(arm: Robot, file_format: str) -> dict[Path, str | bytes]:
    """Return a student's sheet, blank table and solution."""
    from capax_tools.exercise.sheet import answer_file, sheet
    from capax_tools.explain.output import document_files
    from capax_tools.explain.solution import worked_solution

    suffix = SUFFIXES[file_format]
    return {
        **document_files(sheet(arm), SHEETS / f"{arm.name}{suffix}"),
        SHEETS / f"{arm.name}.csv": answer_file(arm),
        **document_files(worked_solution(arm), SOLUTIONS / f"{arm.name}_solution{suffix}"),
    }

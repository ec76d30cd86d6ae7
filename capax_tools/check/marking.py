"""Give a table its verdict: correct, the same arm with other choices, wrong, or unreadable."""

from __future__ import annotations

import os
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from capax_kinematics.errors import CapaxError
from capax_kinematics.formats.drafts.draft import BrokenRule
from capax_kinematics.formats.drafts.variables import KindConflict
from capax_kinematics.language import tr, tr_count
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import Table
from capax_kinematics.model.rounding import rounded
from capax_kinematics.velocity import arm_size
from capax_tools.check import wording
from capax_tools.check.alignment import DIFFERENCES, align, explanations
from capax_tools.check.diagnosis import Examiner
from capax_tools.check.geometry import Target, axes_of
from capax_tools.check.reading import read_answer

Verdict: TypeAlias = Literal["correct", "same_arm", "wrong", "unreadable"]


@dataclass(frozen=True)
class Mark:
    """The verdict on a table, with sentences in the language that is spoken."""

    verdict: Verdict
    summary: str
    #: For a wrong table its likely mistakes, and for a right one the free choices that it made.
    remarks: tuple[str, ...] = ()
    #: For the same arm, each least set of `DIFFERENCES` that explains it, the simplest first.
    differences: tuple[frozenset[str], ...] = ()
    #: How many mistakes were found. One that is left unexplained counts for many.
    faults: int = 0

    @property
    def correct(self) -> bool:
        """Whether the table has the reference's own axes, zeros and directions."""
        return self.verdict == "correct"

    @property
    def message(self) -> str:
        """All the sentences, on one line."""
        return " ".join(map(str.strip, "\n".join([self.summary, *self.remarks]).splitlines()))

    def passes(self, accepted: Collection[str] = ()) -> bool:
        """Tell whether the table is correct, or differs only in accepted ways."""
        return self.correct or any(each.issubset(accepted) for each in self.differences)


_UNEXPLAINED = 100


def mark_file(
    source: str | os.PathLike[str],
    reference: ArmDescription,
    *,
    hints: bool = False,
    strict: bool = False,
    **options: Any,
) -> Mark:
    """Mark the table in a file against an arm.

    Args:
        source: Anything that `Robot.load` reads. Its lengths need no values.
        reference: The arm that it should describe.
        hints: Only point at the joints that are wrong, and give no part of the answer.
        strict: Refuse a file that an option does not fit. Otherwise that option is dropped.
        options: Those of `Robot.load`, such as `convention`.
    """
    try:
        tables = read_answer(source, reference, options, strict)
    except KindConflict as error:
        return _kind_conflict(error, reference, hints)
    except BrokenRule as error:
        return Mark("wrong", error.problem if error.where == os.fspath(source) else str(error))
    except CapaxError as error:
        return Mark("unreadable", str(error))
    marks = []
    for table in tables:
        marks.append(_mark_table(table, reference, hints))
        if marks[-1].correct:
            break
    best = min(marks, key=lambda each: (not each.correct, not each.differences, each.faults))
    if len(tables) == 1:
        return best
    if best is marks[0]:
        remark = tr("It names no convention, and was read as standard.")
    else:
        remark = tr("It names no convention, and was read as modified.")
    return replace(best, remarks=(*best.remarks, remark))


def mark(student: ArmDescription, reference: ArmDescription, *, hints: bool = False) -> Mark:
    """Do what `mark_file` does, for an arm that is loaded."""
    return _mark_table(student.table, reference, hints)


def _mark_table(table: Table, reference: ArmDescription, hints: bool) -> Mark:
    count = sum(bool(row.joint) for row in table.rows)
    if count != len(reference.joints):
        return _miscounted(count, len(reference.joints), hints)
    # A table that was placed on a URDF's axes may need every decimal of its angles.
    ours = rounded(reference.table) if reference.geometry is reference.table else reference.table
    versions = [rounded(table)]
    versions += [table] * (versions[0].rows != table.rows)
    examiners = [Examiner(version, ours, arm_size(reference)) for version in versions]
    for examiner in examiners:
        agreed, target = examiner.closest(examiner.answer, count)
        if agreed > count:
            return _correct(examiner, target, hints)
    return _incorrect(examiners[0], hints)


def _correct(examiner: Examiner, target: Target, hints: bool) -> Mark:
    names = examiner.names
    remarks = list(wording.left_out(target, names, hints=hints))
    if not hints:
        remarks += wording.free_choices(axes_of(examiner.answer), target.axes, names)
    if wording.is_gap(target.end_gap, names):
        return Mark("correct", tr("Every axis is in place."), tuple(remarks))
    summary = tr("Every axis is in place, and so is the end of the arm.")
    return Mark("correct", summary, tuple(remarks))


def _incorrect(examiner: Examiner, hints: bool) -> Mark:
    table, names, full = examiner.answer, examiner.names, examiner.full
    axes, targets = axes_of(table), examiner.targets(table)
    alignment = align(axes, [each for each in targets if not each.start], names, DIFFERENCES)
    ways = explanations(axes, targets, names) if alignment.is_whole else {}
    alignment = next(iter(ways.values()), alignment)
    # Zeros and directions can be shown in cells, and another frame 0 cannot always.
    mistakes = examiner.mistakes(next((ways[w] for w in ways if "frame0" not in w), alignment))
    corrected = mistakes[-1].corrected if mistakes else table
    left = examiner.closest(corrected)[0]
    faults = len(mistakes) + _UNEXPLAINED * (full - left)
    if hints:
        suspects = wording.suspects(corrected, left) if left < full else []
        remarks = [wording.hint(table, mistakes, suspects)]
    else:
        remarks = [wording.likely_cause(mistake, names) for mistake in mistakes]
        if left < full:
            remarks.append(wording.where_to_look(corrected, left, more=bool(mistakes)))
    if ways and not any(mistake.misnames for mistake in mistakes):
        first, *others = map(wording.differences, ways)
        summary = [tr("The mechanism is right, with {differences}.", differences=first)]
        summary += [] if hints else wording.other_choices(alignment)
        summary += [tr("That can also be seen as {differences}.", differences=o) for o in others]
        return Mark("same_arm", " ".join(summary), tuple(remarks), tuple(ways), faults)
    agreed, target = examiner.closest(table)
    if hints:
        fault = wording.out_of_place(agreed, full - 1)
    else:
        fault = wording.first_fault(axes, target.axes, agreed, names)
        if agreed < alignment.reached < full:
            fault += " " + wording.beyond_choices(alignment.reached, full - 1)
    return Mark("wrong", fault, tuple(remarks), faults=faults)


def _miscounted(theirs: int, ours: int, hints: bool) -> Mark:
    summary = tr_count(
        "The table has {count} joint, and the arm has {ours}.",
        "The table has {count} joints, and the arm has {ours}.",
        theirs,
        ours=ours,
    )
    return Mark(
        "wrong",
        tr("The table does not have as many joints as the arm.") if hints else summary,
        (tr("Each joint's variable stands in one link. A link without one is a fixed frame."),),
    )


def _kind_conflict(error: KindConflict, reference: ArmDescription, hints: bool) -> Mark:
    """Say which is wrong, where a joint's sigma and the column of its variable disagree."""
    joint = error.joint + 1
    if hints or joint > len(reference.joints):
        summary = tr("The parameters of joint {joint} contradict each other.", joint=joint)
        return Mark("wrong", summary, (wording.look_at([error.joint]),))
    slides = reference.joints[error.joint].prismatic
    if slides == error.variable_slides:
        cause = tr("The sigma of link {joint} should be {sigma}.", joint=joint, sigma=int(slides))
    else:
        cause = tr("The variable of link {joint} is in the wrong column.", joint=joint)
    if slides:
        return Mark("wrong", tr("Joint {joint} is prismatic.", joint=joint), (cause,))
    return Mark("wrong", tr("Joint {joint} is revolute.", joint=joint), (cause,))

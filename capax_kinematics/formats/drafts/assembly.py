"""From a Draft to an arm's description, or to one error that lists all that is left open."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Mapping, Set
from typing import Any, Literal

from capax_kinematics.arrays import Array
from capax_kinematics.errors import CapaxError, CapaxWarning, FileError, located, one_of
from capax_kinematics.formats.cells.cell import Cell
from capax_kinematics.formats.cells.expressions import BARE, UNIT_SCALES, Terms, is_name
from capax_kinematics.formats.cells.parameters import Parameters
from capax_kinematics.formats.drafts.draft import GEOMETRY_CELLS, Draft, DraftRow, ParsedRow
from capax_kinematics.formats.drafts.followers import Use
from capax_kinematics.formats.drafts.frames import frame_of
from capax_kinematics.formats.drafts.limits import place_limits
from capax_kinematics.formats.drafts.measures import (
    InferredUnit,
    Measure,
    angle_unit,
    check_separators,
    length_unit,
)
from capax_kinematics.formats.drafts.variables import may_be_a_slide, parse_rows
from capax_kinematics.formats.options import (
    OpenPoint,
    OptionRefused,
    Options,
    left_open,
    open_convention,
)
from capax_kinematics.language import tr, translatable
from capax_kinematics.model.chain import Drive
from capax_kinematics.model.description import ArmDescription
from capax_kinematics.model.dh import Convention, Row, Table
from capax_kinematics.model.joints import Gripper, Joint
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS

_Measures = dict[str, Measure]
_OPEN_UNIT = {
    "length": translatable("the length unit: {doubt}. Give {choices}, or mark it in the file."),
    "angle": translatable("the angle unit: {doubt}. Give {choices}, or mark it in the file."),
}


def assemble(draft: Draft, options: Options) -> ArmDescription:
    """Return the arm that a draft describes."""
    arm = _Assembly(draft, options).description()
    for message in dict.fromkeys(draft.warnings):
        warnings.warn(message, CapaxWarning, stacklevel=2)
    return arm


class _Assembly:
    """Reads every cell first, since the units depend on them all, and then builds."""

    def __init__(self, draft: Draft, options: Options) -> None:
        self._draft = draft
        self._parameters = Parameters(draft.parameters, options.parameters)
        self._unknown = options.unknown
        self._in_unknowns = self._parameters.written_out(options.unknown)
        self._all: list[Measure] = []
        self._symbol_values: dict[str, float] = {}
        #: The cells that keep only their value, and not their names: all but the table's own.
        self._outside_table: list[tuple[Cell, Terms]] = []
        parsed, followed = parse_rows(draft, self._parameters)
        place_limits(draft, parsed)
        self._rows = [(r, p, self._read_row(r, p)) for r, p in zip(draft.rows, parsed, strict=True)]
        self._turns = [each.joint == "R" for each in parsed if each.joint]
        if not self._turns:
            raise CapaxError(
                tr("{source} has no joint: every row is a fixed frame.", source=draft.source)
            )
        self._base, self._tool = self._read_frame(draft.base), self._read_frame(draft.tool)
        self._poses = {name: self._read_pose(*pose) for name, pose in draft.poses.items()}
        self._gripper = {k: self._read(c, False, "rate") for k, c in (draft.gripper or {}).items()}
        self._body = {key: self._read(*key, "geometry") for key in draft.body_cells()}
        self._parameters.check_settings(draft.source)
        self._convention, self._length_unit, self._angle_unit = self._settle(options)
        self._drives = [(use.row, self._drive(use, row, options)) for use, row in followed.items()]
        if not options.angle_unit:
            for each in self._all:
                each.check_radians(draft.angle_unit)
        check_separators(
            [
                (cell, not each.is_angle and (each.unit or self._length_unit) != "m")
                for each in self._all
                for cell in (each.cell, *self._parameters.definitions_for(each.cell))
            ]
        )

    def description(self) -> ArmDescription:
        draft = self._draft
        rows = tuple(map(self._row, range(len(self._rows))))
        base, tool = self._frame(self._base), self._frame(self._tool)
        table = Table(self._convention, rows, base, tool, self._symbol_values, self._unknown)
        moving = [(row, parsed, measures) for row, parsed, measures in self._rows if parsed.joint]
        joints = [self._joint(i + 1, *each) for i, each in enumerate(moving)]
        poses = {name: [self._si(each) for each in pose] for name, pose in self._poses.items()}
        for name, pose in poses.items():
            for joint, value, measure in zip(joints, pose, self._poses[name], strict=True):
                if problem := joint.beyond_limit(value):
                    raise measure.cell.error(
                        tr('in the pose "{name}", {problem}.', name=name, problem=problem)
                    )
        with located(draft.source):
            gripper = None
            if draft.gripper is not None:
                sizes: dict[str, Any] = {key: self._si(each) for key, each in self._gripper.items()}
                sizes["has_shapes"] = draft.gripper_has_shapes
                gripper = Gripper(draft.gripper_name or Gripper.joint_name, **sizes)
            arm = ArmDescription(table, joints, name=draft.name, poses=poses, gripper=gripper)
        if not (draft.shapes or draft.gripper_sizes or draft.shapes_estimated):
            return arm
        from capax_kinematics.formats.drafts.shapes import with_body  # late, for start-up time

        values = {key: self._si(measure) for key, measure in self._body.items()}
        return with_body(arm, draft, values, self._parameters.parse)

    def _read(
        self,
        cell: Cell,
        is_angle: bool,
        role: Literal["geometry", "limit", "rate", "other"],
        terms: Terms | None = None,
    ) -> Measure:
        if role == "rate":
            cell = cell._replace(text=re.sub(r"(?<=[a-z°]) ?/ ?s(?:\^?2|²)?$", "", cell.text))
        if terms is None:
            terms = self._parameters.parse(cell)
            self._outside_table.append((cell, terms))
        measure = Measure(self._parameters.expand(terms, cell), cell, is_angle, role)
        measure.check_kind()
        self._all.append(measure)
        if len(terms) > 1 or 1 not in terms.values():  # L1 - L2 may be small, and L1 tell the unit
            values = (self._parameters.expand({name: 1.0}, cell) for name in filter(is_name, terms))
            self._all += (measure._replace(terms=value) for value in values)
        return measure

    def _read_row(self, row: DraftRow, parsed: ParsedRow) -> _Measures:
        measures = {}
        for key, cell in row.cells.items():
            if key in GEOMETRY_CELLS:
                is_angle = key in ("theta", "alpha")
                measures[key] = self._read(cell, is_angle, "geometry", parsed.terms[key])
            else:
                is_limit = key in ("lower", "upper")
                measures[key] = self._read(
                    cell, parsed.joint == "R", "limit" if is_limit else "rate"
                )
        if row.offset:
            measures["offset"] = self._read(row.offset, parsed.joint != "P", "geometry")
        return measures

    def _read_frame(self, cells: Mapping[str, Cell]) -> _Measures:
        return {key: self._read(cell, key not in "xyz", "geometry") for key, cell in cells.items()}

    def _read_pose(self, where: str, cells: list[Cell]) -> list[Measure]:
        if len(cells) != len(self._turns):
            raise FileError(
                where,
                tr(
                    "this pose needs {count} values, not {given}.",
                    count=len(self._turns),
                    given=len(cells),
                ),
            )
        return [self._read(c, turns, "other") for c, turns in zip(cells, self._turns, strict=True)]

    def _settle(self, options: Options) -> tuple[Convention, str, str]:
        draft, open_points = self._draft, list(self._draft.open_points)
        convention = draft.convention or options.convention
        # Khalil's is the modified convention with other letters, which the readers have mapped.
        if options.convention and (options.convention == "standard") != (convention == "standard"):
            raise self._contradiction("convention", options.convention, str(convention))
        if convention is None:
            open_points.append(open_convention(draft.convention_doubt))
        units = []
        lengths, angles = length_unit(self._all, draft.unit_mentioned), angle_unit(self._all)
        for kind, in_file, given, inferred, known in (
            ("length", draft.length_unit, options.length_unit, lengths, LENGTH_UNITS),
            ("angle", draft.angle_unit, options.angle_unit, angles, ANGLE_UNITS),
        ):
            if in_file and given and in_file != given:
                raise self._contradiction(f"{kind}_unit", given, in_file)
            stated = in_file or given
            unit = InferredUnit(stated) if stated else inferred
            units.append(unit.unit)
            if unit.doubt:
                choices = f"--{kind}-unit {one_of(known)}"
                text = tr(_OPEN_UNIT[kind], doubt=unit.doubt, choices=choices)
                open_points.append(OpenPoint(f"{kind}_unit", text))
        missing = self._parameters.missing
        written_out = self._parameters.written_out(missing.keys())
        outside = {name: cell for cell, terms in self._outside_table for name in written_out(terms)}
        # Only a name in d can be a slide's variable, and only if its row has no other.
        free = [
            name
            for row, parsed, _ in self._rows
            for name in parsed.terms["d"]
            if not parsed.variable and row.kind in (None, "P")
            if row.kind == "P" or may_be_a_slide(name)
        ]
        open_points += [
            _missing(name, outside.get(name, cell), name in free) for name, cell in missing.items()
        ]
        if open_points or convention is None:
            raise left_open(draft.source, open_points, **self._missing_names(outside.keys()))
        return convention, units[0], units[1]

    def _missing_names(self, outside: Set[str]) -> dict[str, list[str]]:
        """Return the names with no value, sorted by their use as `OptionNeeded` has them.

        One that stands `outside` the table is no mere length: its stand-in would show there.
        """
        missing = self._parameters.missing
        written_out = self._parameters.written_out(missing.keys())
        uses = {name: {"outside"} if name in outside else set() for name in missing}
        for _, parsed, _ in self._rows:
            for key, terms in parsed.terms.items():
                for name in written_out(terms).keys() & missing.keys():
                    slides = key == "d" and not parsed.joint and may_be_a_slide(name)
                    uses[name].add("slide" if slides else "length" if key in ("d", "a") else key)
        return {
            "missing": list(missing),
            "lengths": [name for name in missing if uses[name] == {"length"}],
            "slides": [name for name in missing if uses[name] - {"length"} == {"slide"}],
            "twists": [name for name in missing if "alpha" in uses[name]],
        }

    def _contradiction(self, option: str, given: str, in_file: str) -> OptionRefused:
        flag = f"--{option.replace('_', '-')}"
        return OptionRefused(
            tr(
                "{source} says {in_file}, and {flag} says {given}. The option settles what a file "
                "leaves open: drop it, or correct the file. `capax convert` converts.",
                source=self._draft.source,
                in_file=in_file,
                flag=flag,
                given=given,
            ),
            [option],
        )

    def _si(self, measure: Measure) -> float:
        return measure.in_si(self._angle_unit if measure.is_angle else self._length_unit) + 0.0

    def _drive(self, use: Use, owner: int, options: Options) -> Drive:
        """Return a followed term in SI units. A slide's factor of a turn has a unit, as mm/deg."""
        _, leader, leaders_cells = self._rows[owner]
        cell = self._rows[use.row][2][use.key]
        variable = leaders_cells["theta" if leader.joint == "R" else "d"]
        factor = use.factor
        if cell.is_angle != variable.is_angle:
            stated = {
                True: self._draft.angle_unit or options.angle_unit,
                False: self._draft.length_unit or options.length_unit,
            }
            above, below = (each.unit or stated[each.is_angle] for each in (cell, variable))
            if not (above and below):
                raise cell.cell.error(
                    tr(
                        "the factor of {variable} joins a length and an angle. State the unit of "
                        "each.",
                        variable=use.variable,
                    )
                )
            factor *= UNIT_SCALES[above] / UNIT_SCALES[below]
        joint = sum(bool(parsed.joint) for _, parsed, _ in self._rows[:owner])
        return Drive(joint, factor, use.key == "d")

    def _row(self, index: int) -> Row:
        _, parsed, measures = self._rows[index]
        symbols = {}
        for key, terms in parsed.terms.items():
            written = self._in_unknowns(terms)
            if names := {name: n for name, n in written.items() if is_name(name) and n}:
                symbols[key] = names
            for name in names:
                self._record(name, measures[key])
        values = {key: self._si(measures[key]) for key in GEOMETRY_CELLS}
        if "offset" in measures:
            values["d" if parsed.joint == "P" else "theta"] += self._si(measures["offset"])
        follows = tuple(drive for row, drive in self._drives if row == index)
        return Row(
            **values,
            joint=parsed.joint,
            direction=parsed.direction,
            symbols=symbols,
            follows=follows,
        )

    def _record(self, name: str, user: Measure) -> None:
        """Note a name's value, which is in the unit of the column that uses it."""
        named = user._replace(terms=self._parameters.expand({name: 1.0}, user.cell))
        stated = self._draft.angle_unit if user.is_angle else self._draft.length_unit
        if named.terms.get(BARE) and stated and user.unit not in (None, stated):
            raise user.cell.error(
                tr(
                    "{name} could be in {unit} or in {stated}. Give its value a unit.",
                    name=name,
                    unit=user.unit,
                    stated=stated,
                )
            )
        value = self._si(named)
        if self._symbol_values.setdefault(name, value) != value:
            raise user.cell.error(
                tr("{name} has another unit here than where it was first used.", name=name)
            )

    def _frame(self, measures: _Measures) -> Array:
        return frame_of({key: self._si(measure) for key, measure in measures.items()})

    def _joint(self, number: int, row: DraftRow, parsed: ParsedRow, measures: _Measures) -> Joint:
        values = {key: self._si(measure) for key, measure in measures.items()}
        with located(row.where):
            return Joint.with_defaults(
                row.name or f"joint_{number}",
                prismatic=parsed.joint == "P",
                limits=(values.get("lower", -math.inf), values.get("upper", math.inf)),
                max_velocity=values.get("max_velocity"),
                max_acceleration=values.get("max_acceleration"),
            )


def _missing(name: str, cell: Cell, may_slide: bool) -> OpenPoint:
    if may_slide:
        text = tr(
            "the value of {name} ({place}). Give --set {name}=VALUE, or --set {name}=q if it is a "
            "joint variable.",
            name=name,
            place=cell.place,
        )
    else:
        text = tr(
            "the value of {name} ({place}). Give --set {name}=VALUE.", name=name, place=cell.place
        )
    return OpenPoint("parameters", text)

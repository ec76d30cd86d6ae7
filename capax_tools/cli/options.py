"""What the commands share: the ROBOT argument, the scene, and numbers with units."""

import re
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import click

from capax_kinematics import CapaxError, Robot
from capax_kinematics.arrays import Array
from capax_kinematics.errors import suggest
from capax_kinematics.formats.unknowns import load_with_unknowns
from capax_kinematics.language import tr
from capax_kinematics.model.dh import CONVENTIONS
from capax_kinematics.model.immutable import constructor_arguments
from capax_kinematics.units import ANGLE_UNITS, LENGTH_UNITS
from capax_tools.inputs import Source
from capax_tools.quantities import parse_angle, parse_length

Command = Callable[..., Any]

_SOURCE = "capax.source"


class NumericCommand(click.Command):
    """A command whose arguments may be negative: -0.1 is a number, and --jsno is still a slip."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Hide each minus sign behind a space, which the number parsers strip."""
        hidden = [f" {arg}" if re.match(r"-([\d.,]|pi|inf|nan)", arg) else arg for arg in args]
        return super().parse_args(ctx, hidden)


class _Quantity(click.ParamType):  # type: ignore[type-arg]  # generic only from click 8.4
    """An option's value with a unit. `parse` turns its text into metres or radians."""

    def __init__(self, name: str, parse: Callable[[str], float]) -> None:
        self.name = name
        self.parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        del param, ctx
        return self.parse(value) if isinstance(value, str) else value


LENGTH = _Quantity("length", parse_length)
ANGLE = _Quantity("angle", parse_angle)


def joint_values(robot: Robot, typed: Sequence[str]) -> Array:
    """Read one value for each joint, or the name of a pose such as "home"."""
    if len(typed) == 1 and typed[0].isidentifier() and len(robot.joints) > 1:
        if typed[0] not in robot.poses:
            raise CapaxError(
                tr(
                    'There is no pose "{typed}". {hint}',
                    typed=typed[0],
                    hint=suggest(typed[0], robot.poses),
                )
            )
        return robot.poses[typed[0]]
    robot.joint_vector([0.0] * len(typed), robot.name)
    kinds = [LENGTH if joint.prismatic else ANGLE for joint in robot.joints]
    return robot.joint_vector([kind.parse(text) for kind, text in zip(kinds, typed, strict=True)])


def loading_options(function: Command) -> Command:
    """Add the options that settle what a file leaves open, as `loading`, for `Robot.load`."""

    @click.option("--convention", type=click.Choice(CONVENTIONS), help="The table's convention.")
    @click.option("--length-unit", type=click.Choice(list(LENGTH_UNITS)), help="Of bare lengths.")
    @click.option("--angle-unit", type=click.Choice(list(ANGLE_UNITS)), help="Of bare angles.")
    @click.option(
        "--columns", metavar="NAMES", help="In place of a table's header: theta,d,a,alpha."
    )
    @click.option("--tip", metavar="LINK", help="The URDF link at which the arm ends.")
    @click.option("--set", "settings", metavar="NAME=VALUE", multiple=True, help="A named length.")
    @wraps(function)
    def collect(*args: Any, settings: Sequence[str], **others: Any) -> Any:
        keys = ("convention", "length_unit", "angle_unit", "tip", "columns")
        loading = {key: others.pop(key) for key in keys}
        loading["parameters"] = dict(map(_split_setting, settings)) or None
        return function(*args, loading=loading, **others)

    return collect


def scene_options(function: Command) -> Command:
    """Add `scene`, a path or "", and `collisions`, which is None if nothing is said of it."""

    @click.option("--scene", default="", metavar="FILE", help="The floor and the obstacles.")
    @click.option("--collisions", type=bool, help="false: check only the wrist and the tool.")
    @click.option("--no-collisions", is_flag=True, help="The same as --collisions false.")
    @wraps(function)
    def collect(*args: Any, collisions: bool | None, no_collisions: bool, **others: Any) -> Any:
        if collisions and no_collisions:
            raise CapaxError(tr("--no-collisions contradicts --collisions true. Give one of them."))
        return function(*args, collisions=False if no_collisions else collisions, **others)

    return collect


def robot_argument(
    default: str | None = None, *, unknowns: bool = False
) -> Callable[[Command], Command]:
    """Add ROBOT and its loading options. The command receives the loaded `robot`.

    With `unknowns`, a table may name lengths and give them no values.
    """

    def decorate(function: Command) -> Command:
        @click.argument("robot", required=default is None)
        @loading_options
        @wraps(function)
        def load(*args: Any, robot: str | None, loading: dict[str, Any], **others: Any) -> Any:
            name = (default if robot is None else robot) or ""
            click.get_current_context().meta[_SOURCE] = Source(name, loading["parameters"] or {})
            read = load_exercise if unknowns else Robot.load
            return function(*args, robot=read(name, **loading), **others)

        return load

    return decorate


def load_exercise(source: str, **loading: Any) -> Robot:
    """Load an arm whose lengths may have no values. `robot.table.unknown` names those."""
    return Robot(**constructor_arguments(load_with_unknowns(source, **loading)))


def robot_source() -> Source:
    """Return where the running command's `robot` was read from."""
    source: Source = click.get_current_context().meta[_SOURCE]
    return source


def _split_setting(setting: str) -> tuple[str, str]:
    name, _, value = setting.partition("=")
    if not name.strip() or not value.strip():
        raise CapaxError(
            tr('--set takes NAME=VALUE, such as L23=105mm, not "{setting}".', setting=setting)
        )
    return name.strip(), value.strip()

"""The `capax` command. Each subcommand is a module here, and is imported only when it runs."""

import warnings
from importlib import import_module
from typing import IO, Any

import click

from capax_kinematics import CapaxError, CapaxWarning
from capax_kinematics.errors import suggest
from capax_kinematics.language import tr

_COMMANDS = (
    *("demo", "info", "fk", "ik", "jacobian", "twist", "rates"),
    *("urdf", "moveit", "convert", "explain", "diagram", "exercise", "check", "workspace", "view"),
    *("up", "move", "ports", "calibrate", "mock"),
)


class _BadInput(click.ClickException):
    """An error that keeps the language in which it was raised."""

    exit_code = 2

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self._line = tr("Error: {message}", message=message)

    def show(self, file: IO[Any] | None = None) -> None:
        click.echo(self._line, file=file, err=True)


class _Capax(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        del ctx
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in _COMMANDS:
            ctx.fail(f'There is no command "{cmd_name}". {suggest(cmd_name, _COMMANDS)}')
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        show_others = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
            if issubclass(category, CapaxWarning):
                click.echo(tr("Warning: {message}", message=message), err=True)
            else:
                show_others(message, category, *place, **more)

        warnings.showwarning = show
        try:
            return super().invoke(ctx)
        except CapaxError as error:
            raise _BadInput(str(error)) from error
        finally:
            warnings.showwarning = show_others


@click.group(cls=_Capax, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="capax")
def main() -> None:
    """Take a robot arm from its Denavit-Hartenberg table to motion.

    ROBOT is a built-in arm, such as capax_5r, or a robot file, a DH table or a URDF. Angles are
    degrees and lengths metres, unless a suffix says otherwise: 120mm, 1.57rad.

    Exit status: 0 done, 1 no solution or a failed move, 2 bad input.
    """

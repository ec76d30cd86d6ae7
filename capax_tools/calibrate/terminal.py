"""The wizard's screen and keyboard."""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import TypeVar

import click

from capax_kinematics import CapaxError

Answer = TypeVar("Answer")

_ARROWS = {"up": ("A", "H"), "down": ("B", "P"), "right": ("C", "M"), "left": ("D", "K")}
_KEY_NAMES = {"\r": "enter", "\n": "enter"} | {
    code: name
    for name, (ansi, windows) in _ARROWS.items()
    for code in (f"\x1b[{ansi}", f"\x1bO{ansi}", f"\xe0{windows}", f"\0{windows}")
}


class Terminal:
    """Asks questions, and reads single keys."""

    def heading(self, text: str) -> None:
        """Start a part of the dialogue."""
        click.secho(f"\n{text}", bold=True)

    def say(self, text: str) -> None:
        """Print a paragraph."""
        width = min(shutil.get_terminal_size().columns - 1, 100)
        click.echo(textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False))

    def verbatim(self, text: str) -> None:
        """Print lines as they are, to be copied."""
        click.echo(text)

    def status(self, text: str) -> None:
        """Overwrite the present line."""
        click.echo(f"\r\x1b[K  {text}", nl=False)

    def confirm(self, question: str, default: bool | None = True) -> bool:
        """Ask for yes or no."""
        return click.confirm(question, default)

    def pause(self, text: str) -> None:
        """Print a paragraph, and wait for Enter."""
        self.say(text)
        click.prompt("Press Enter", default="", show_default=False)

    def ask(self, question: str, default: str | None, parse: Callable[[str], Answer]) -> Answer:
        """Ask until `parse` takes the answer."""
        while True:
            try:
                return parse(click.prompt(question, default, show_default=bool(default)))
            except CapaxError as error:
                self.say(str(error))

    @contextmanager
    def keys(self) -> Iterator[Iterator[str]]:
        """Give the keys as they are pressed: "left", "enter" and so on, or else the character."""
        with _unbuffered_input() as read:
            try:
                yield (key for typed in iter(read, None) for key in split_keys(typed))
            finally:
                click.echo()


def split_keys(typed: str) -> list[str]:
    """Name the keys in `typed`. Repeats count once, so a servo stops when its key is let go."""
    codes = re.findall(r"\x1b[\[O][\d;]*.|[\xe0\0][A-Z]|.", typed, re.DOTALL)
    return [key for key, _ in groupby(_KEY_NAMES.get(code, code) for code in codes)]


@contextmanager
def _unbuffered_input() -> Iterator[Callable[[], str]]:
    if sys.platform == "win32":
        yield click.getchar
    else:
        # click.getchar would restore the echo between keys, and lose those pressed during a move.
        import termios
        import tty

        def read() -> str:
            typed = os.read(0, 1024)
            if not typed or b"\x04" in typed:
                raise click.Abort
            return typed.decode(errors="replace")

        settings = termios.tcgetattr(0)
        tty.setcbreak(0)
        try:
            yield read
        finally:
            termios.tcsetattr(0, termios.TCSAFLUSH, settings)

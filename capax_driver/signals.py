"""Ctrl-C, SIGTERM and SIGHUP, which all ask a program that holds an arm to end."""

import atexit
import logging
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import NoReturn

ECHO_TIME = 0.5
"""A signal that follows another within this many seconds is the same request over again.

`ros2 launch` with no terminal passes on the Ctrl-C that its nodes have already had, `timeout`
sends SIGTERM twice, and a closing terminal may do the same with SIGHUP.
"""

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP")


@contextmanager
def on_interrupt(
    react: Callable[[int], object],
    *,
    politely: bool = False,
    restore: signal.Handlers | None = None,
) -> Iterator[None]:
    """Call `react` with the signal's number, once for each request to end.

    With `politely`, a signal that the program ignores or handles itself is left alone. Python
    handles signals in the main thread only, so in any other this does nothing. Afterwards each
    signal gets the handler that it had, or else `restore`.
    """
    last = -math.inf

    def handle(number: int, _: object) -> None:
        nonlocal last
        if time.monotonic() - last > ECHO_TIME:
            last = time.monotonic()
            react(number)

    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    before = {
        number: signal.signal(number, handle)
        for number in numbers
        if _in_main_thread() and (not politely or _is_untouched(number))
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            if _in_main_thread() and signal.getsignal(number) is handle:
                signal.signal(number, handler if restore is None else restore)


def unwind(number: int) -> NoReturn:
    """Raise what makes a program leave its `with` blocks and end, as Ctrl-C does."""
    raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)


class ExitGuard:
    """While a script holds a port, a signal unwinds it, and its end closes what it left open."""

    def __init__(self) -> None:
        self._closers: list[Callable[[], None]] = []
        self._handlers = ExitStack()

    def add(self, close: Callable[[], None]) -> None:
        """Have `close` called at exit, unless it is removed before."""
        if not self._closers:
            self._handlers.enter_context(on_interrupt(unwind, politely=True))
            atexit.register(self._close_all)
        self._closers.append(close)

    def remove(self, close: Callable[[], None]) -> None:
        """Undo `add`. With the last one, the signals get their own handlers back."""
        if close in self._closers:
            self._closers.remove(close)
        if not self._closers:
            atexit.unregister(self._close_all)
            self._handlers.close()

    def _close_all(self) -> None:
        for close in list(self._closers):
            try:
                close()
            except BaseException as error:  # noqa: BLE001 (the other arms are still to be closed)
                logging.getLogger(__name__).warning("%s", str(error) or "Interrupted.")


def _is_untouched(number: int) -> bool:
    default = signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL
    return signal.getsignal(number) == default


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()

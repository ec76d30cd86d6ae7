"""A command run as a user runs it: in a terminal of its own, and ended with Ctrl-C."""

import os
import signal
import subprocess
import tempfile
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path


class Session:
    """`process` is the command. What it starts is recognised by a mark in the environment."""

    def __init__(self, command, terminal, log, env):
        self._keyboard, device = terminal
        self._log = log
        self._mark = uuid.uuid4().hex
        self.process = subprocess.Popen(
            # A test run in the background ignores SIGINT, and the command would inherit that.
            ["env", "--default-signal=INT", "setsid", "--ctty", *command],
            stdin=device,
            stdout=log,
            stderr=log,
            env={**env, "CAPAX_TEST_SESSION": self._mark},
        )

    @property
    def output(self):
        return Path(self._log.name).read_text()

    def press_ctrl_c(self):
        os.write(self._keyboard, b"\x03")

    def processes(self):
        """Return the command line of each process of the session that still runs, by its id."""
        found = {}
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if self._mark.encode() in (folder / "environ").read_bytes():
                    found[int(folder.name)] = (folder / "cmdline").read_text()
        return found

    def assert_ends_cleanly(self, status=0):
        assert self.process.wait(60) == status, self.output
        assert "Traceback" not in self.output
        assert not self.processes()


@contextmanager
def session(*command, env=os.environ):
    """Start a command. On leaving, kill whatever is left of it."""
    terminal = os.openpty()
    with tempfile.NamedTemporaryFile() as log:
        started = Session(command, terminal, log, env)
        try:
            yield started
        finally:
            for number in started.processes():
                with suppress(ProcessLookupError):
                    os.kill(number, signal.SIGKILL)
            started.process.wait()
            for descriptor in terminal:
                os.close(descriptor)

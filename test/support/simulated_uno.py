"""The firmware, built with the Arduino tools and run in simavr behind a pseudo-terminal."""

import os
import select
import shutil
import subprocess
import threading
from pathlib import Path
from typing import NamedTuple

import pytest

tty = pytest.importorskip("tty")

SKETCH = Path(__file__).parents[2] / "firmware" / "capax_servos" / "capax_servos.ino"
_HARDWARE = Path("/usr/share/arduino/hardware")
_FIRST_PIN = 2


def missing_tools():
    """Return the Debian packages that are needed and absent."""
    present = {
        "gcc": shutil.which("cc"),
        "gcc-avr": shutil.which("avr-gcc"),
        "arduino-builder": shutil.which("arduino-builder"),
        "arduino-core-avr": (_HARDWARE / "arduino" / "avr").is_dir(),
        "libsimavr-dev": Path("/usr/include/simavr").is_dir(),
    }
    return [package for package, found in present.items() if not found]


def build_sketch(folder, board="arduino:avr:uno"):
    """Compile the sketch as the Arduino IDE does. Return the program and the compiler's output."""
    output = _run(
        *("arduino-builder", "-compile", "-warnings", "all", "-fqbn", board),
        *("-hardware", _HARDWARE, "-hardware", "/usr/share/arduino-builder", "-tools", "/usr/bin"),
        *("-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"),
        *("-build-path", folder, SKETCH),
    )
    return folder / f"{SKETCH.name}.elf", output


def build_simulator(folder):
    """Compile simulated_uno.c, and return the program."""
    program = folder / "simulated_uno"
    _run("cc", "-O2", Path(__file__).with_suffix(".c"), "-lsimavr", "-o", program)
    return program


def _run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


class Pulse(NamedTuple):
    """One pulse on a pin, in simulated microseconds."""

    channel: int
    start: float
    width: float


class SimulatedUno:
    """A running board. `port` is its serial device, and `pulses` grows as it sends them."""

    def __init__(self, simulator, sketch):
        master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.port = os.ttyname(self._slave)
        self.pulses = []
        self._process = subprocess.Popen(
            [simulator, sketch, str(master)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pass_fds=[master],
        )
        os.close(master)
        self._reader = threading.Thread(target=self._record)
        self._reader.start()
        select.select([self._slave], [], [], 60)  # it speaks once it has booted

    def reset(self):
        self._process.stdin.write(b"r")
        self._process.stdin.flush()

    def close(self):
        self._process.stdin.close()
        self._reader.join()
        self._process.stdout.close()
        os.close(self._slave)
        assert self._process.wait() == 0

    def widths(self, channel):
        return [pulse.width for pulse in self.pulses if pulse.channel == channel]

    def _record(self):
        for line in self._process.stdout:
            if line[:1].isdigit():  # simavr prints a few words of its own
                pin, start, width = line.split()
                self.pulses.append(Pulse(int(pin) - _FIRST_PIN, float(start), float(width)))

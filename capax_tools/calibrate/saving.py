"""Save what the wizard has measured, in another place if the first one fails."""

import os
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from capax_driver.calibration.file import read_servos, to_calibration_file
from capax_driver.calibration.servos import Servo
from capax_kinematics import CapaxError, Robot
from capax_kinematics.formats.robot_file.writing import to_robot_file
from capax_tools.calibrate.files import Files, save
from capax_tools.calibrate.terminal import Terminal


class Saver:
    """Reads and writes the files of one run. `files` follows the user's choice of place."""

    def __init__(self, files: Files, controller: str, terminal: Terminal) -> None:
        self.files = files
        self._controller = controller
        self._terminal = terminal
        # The unfinished files that this run wrote or took over. It may drop these and no others.
        self._own: set[Path] = set()

    def earlier_servos(self, robot: Robot) -> dict[str, Servo]:
        """Return the servos of a run that was stopped, or else of the last finished one."""
        for path in filter(Path.exists, (self.files.unfinished, self.files.calibration)):
            try:
                servos = read_servos(path, self._named(robot), self._controller)
            except CapaxError as error:
                self._terminal.say(f"An earlier calibration cannot be used: {error}")
            else:
                self._terminal.say(f"{path} has an earlier calibration, which you can keep.")
                self._own |= {path} & {self.files.unfinished}
                return servos
        return {}

    def save_progress(self, robot: Robot, servos: Collection[Servo]) -> None:
        """Save the servos that are finished, so that a later run can go on from them."""
        copies = self._save(lambda: {self.files.unfinished: self._calibration(robot, servos)})
        self._own.add(self.files.unfinished)
        if copies:
            self._terminal.say(f"The file of another unfinished run is kept as {copies[0]}.")

    def save_result(self, robot: Robot, servos: Collection[Servo]) -> None:
        """Save the robot file and the calibration file, and say where they are."""
        copies = self._save(
            lambda: {
                self.files.robot: to_robot_file(self._named(robot), self.files.folder),
                self.files.calibration: self._calibration(robot, servos),
            }
        )
        for path in self._own:
            with suppress(OSError):  # It may be on the disk that has just failed.
                path.unlink()
        self._terminal.heading("Saved")
        self._terminal.say(f"{self.files.robot} has the lengths, the limits and the rest pose.")
        self._terminal.say(f"{self.files.calibration} has the servos.")
        if copies:
            self._terminal.say(f"The previous files are kept as {' and '.join(map(str, copies))}.")

    def _save(self, compose: Callable[[], dict[Path, str]]) -> list[Path]:
        """Write what `compose` gives for the present place, asking for another until it works."""
        while True:
            texts = compose()
            try:
                return save(texts, keep_previous=not self._own.issuperset(texts))
            except CapaxError as error:
                self._terminal.say(
                    f"{error} Nothing that you measured is lost. Put that right and press Enter, "
                    "or type another place: a folder and a name, as for -o."
                )
            try:
                self.files = self._terminal.ask("Save as", str(self.files.stem), self._place)
            except BaseException:  # Ctrl-C: the screen is the only place left.
                for path, text in texts.items():
                    self._terminal.heading(f"Not saved. Copy this into {path.name}:")
                    self._terminal.verbatim(text)
                raise

    def _place(self, typed: str) -> Files:
        path = os.path.expanduser(typed.strip())  # noqa: PTH111 (never raises)
        return Files.named(Path(path), self.files.source)

    def _calibration(self, robot: Robot, servos: Collection[Servo]) -> str:
        return to_calibration_file(servos, self._named(robot), self._controller)

    def _named(self, robot: Robot) -> Robot:
        """Return `robot` with the name of its files, which ties the two of them together."""
        return replace(robot, name=self.files.name)

"""A mock Torobot board: strict about its syntax, and mute."""

import re

from capax_driver.mock.board import Board


class MockTorobot(Board):
    """The board's side of the Torobot protocol."""

    default_baud = 9600
    channels = range(1, 33)

    def _decode(self, byte: int) -> None:
        self._pending.append(byte)
        if self._pending.endswith(b"\r\n"):
            line = self._take_pending()[:-2]
            if line == b"#STOP":
                self._hold(self.channels)
            elif line and not self._group_move(line):
                self.rejected.append(line)

    def _group_move(self, line: bytes) -> bool:
        move = re.fullmatch(rb"(?:#\d{1,2}P\d{3,4})+T(\d{3,4})", line)
        if not move or int(move[1]) < 100:
            return False
        targets = {int(ch): float(width) for ch, width in re.findall(rb"#(\d+)P(\d+)", line)}
        if not all(ch in self.channels and 500 <= width <= 2500 for ch, width in targets.items()):
            return False
        self._drive(targets, int(move[1]) / 1000)
        return True

"""A mock Pololu Mini Maestro 24, which takes commands in the compact and the Pololu form."""

from capax_driver.mock.board import Board

_POLOLU_FORM = 0xAA
_DEVICE_NUMBER = 12
_SET_MULTIPLE_TARGETS = 0x9F
_DATA_BYTES = {0x84: 3, 0x87: 3, 0x89: 3, 0x90: 1, 0x93: 0, 0xA1: 0, _SET_MULTIPLE_TARGETS: 2}
_CRC_ERROR = 1 << 3
_PROTOCOL_ERROR = 1 << 4


class MockMaestro(Board):
    """The board's side of the Maestro protocol. Acceleration limits are accepted, not modelled."""

    name = "maestro"
    default_baud = 115200
    channels = range(24)

    def __init__(self, baud: int | None = None) -> None:
        super().__init__(baud)
        self.pulse_limits = (496.0, 2512.0)
        """Every channel's Min and Max setting. A board from the factory has 992 and 2000."""
        self.expects_crc = False
        """The "Enable CRC" setting."""
        self._speeds: dict[int, float] = {}
        self._errors = 0

    def _start_up(self) -> None:
        self._speeds.clear()
        self._errors = 0

    def _decode(self, byte: int) -> None:
        if byte & 0x80 and self._pending:
            self._fail(_PROTOCOL_ERROR, self._take_pending())
        self._pending.append(byte)
        command = bytes(self._pending)
        addressed = command[0] == _POLOLU_FORM
        if addressed:
            if len(command) < 3:
                return
            command = bytes([command[2] | 0x80]) + command[3:]
        if command[0] not in _DATA_BYTES:
            self._fail(_PROTOCOL_ERROR, self._take_pending())
            return
        size = 1 + _DATA_BYTES[command[0]]
        if command[0] == _SET_MULTIPLE_TARGETS and len(command) > 1:
            size += 2 * command[1]
        if len(command) < size + self.expects_crc:
            return
        packet = self._take_pending()
        if self.expects_crc and packet[-1] != crc7(packet[:-1]):
            self._fail(_CRC_ERROR, packet)
        elif addressed and packet[1] != _DEVICE_NUMBER:
            return
        elif not self._execute(command[:size]):
            self._fail(_PROTOCOL_ERROR, packet)

    def _execute(self, command: bytes) -> bool:
        match list(command):
            case [0x84, channel, low, high] if channel in self.channels:
                self._set_target(channel, low + 128 * high)
            case [0x87, channel, low, high] if channel in self.channels:
                self._speeds[channel] = 25.0 * (low + 128 * high)  # 0.25 us in 10 ms
            case [0x89, channel, _, _] if channel in self.channels:
                pass
            case [0x9F, count, first, *values] if first + count <= len(self.channels):
                for index in range(count):
                    self._set_target(first + index, values[2 * index] + 128 * values[2 * index + 1])
            case [0x90, channel] if channel in self.channels:
                self._reply(round(4 * self.pulses.get(channel, 0)).to_bytes(2, "little"))
            case [0x93]:
                self._reply(bytes([self.pulses != self.targets]))
            case [0xA1]:
                self._reply(self._errors.to_bytes(2, "little"))
                self._errors = 0
            case _:
                return False
        return True

    def _set_target(self, channel: int, quarters: int) -> None:
        lowest, highest = self.pulse_limits
        width = max(lowest, min(quarters / 4, highest)) if quarters else 0.0
        speed = self._speeds.get(channel)
        distance = abs(width - self.pulses.get(channel, width))
        self._drive({channel: width}, distance / speed if speed else 0.0)

    def _fail(self, error: int, packet: bytes) -> None:
        """Raise an error flag and go limp, as the board does unless it is set otherwise."""
        self.rejected.append(packet)
        self._errors |= error
        self._ramps.clear()


def crc7(message: bytes) -> int:
    """Return Pololu's CRC-7: polynomial 0x91, least significant bit first."""
    remainder = 0
    for byte in message:
        remainder ^= byte
        for _ in range(8):
            remainder = (remainder ^ 0x91 if remainder & 1 else remainder) >> 1
    return remainder

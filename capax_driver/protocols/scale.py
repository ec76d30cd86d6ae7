"""The unit in which a controller is told where a servo should be."""

from dataclasses import dataclass

_ROUNDING = 1e-6


@dataclass(frozen=True)
class Scale:
    """What a controller's setpoints are, and how far they go."""

    quantity: str  #: such as "pulse"; also the key for one in a calibration file
    unit: str
    lowest: float
    highest: float

    def __contains__(self, setpoint: float) -> bool:
        return self.lowest - _ROUNDING <= setpoint <= self.highest + _ROUNDING

    def __str__(self) -> str:
        return f"{self.quantity}s run from {self.lowest:g} to {self.highest:g} {self.unit}"

    def describe(self, setpoint: float) -> str:
        """Write a setpoint for a message: "a pulse of 1500 us"."""
        return f"a {self.quantity} of {setpoint:g} {self.unit}"

    def clip(self, setpoint: float) -> float:
        """Return the nearest setpoint that is on the scale."""
        return min(max(setpoint, self.lowest), self.highest)


PULSE_WIDTHS = Scale("pulse", "us", 500, 2500)
"""What hobby servos take."""

"""capax demo."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from capax_kinematics import CapaxError
from capax_kinematics.units import degrees, millimetres
from capax_tools.nodes import require_ros

if TYPE_CHECKING:
    from capax_tools.ros.demo import Arrival

_TOLERANCE = 1e-3


@click.command()
def command() -> None:
    """Carry a block round a post, with a mock CAPAX-5R.

    Each goal goes over ROS 2 to the kinematics node, then to the driver node, then down a serial
    line to a mock SSC-32. No real arm can hear it.
    """
    require_ros("The demo")
    try:
        click.echo(_verdict(_run()))
    except CapaxError as error:
        click.echo(f"The demo failed. {error}", err=True)
        sys.exit(1)


def _run() -> list[Arrival]:
    from capax_tools.ros.demo import PITCH, WAYPOINTS, running_demo

    arrivals = []
    with running_demo() as demo:
        click.echo(f"Starting both nodes for capax_5r, with a mock SSC-32 on {demo.mock.port}")
        demo.enable()
        for number, waypoint in enumerate(WAYPOINTS, 1):
            how = " (straight line)" if waypoint.linear else ""
            click.secho(f"\n{number}. {waypoint.name}{how}", bold=True)
            goal = _cells((1000 * value for value in waypoint.xyz), 1)
            click.echo(f"   goal (mm)    {goal}   pitch {degrees(PITCH)}")
            arrivals.append(demo.visit(waypoint))
            _describe(arrivals[-1])
        click.echo("\nParking the arm.")
    return arrivals


def _describe(arrival: Arrival) -> None:
    *pulses, gripper = arrival.pulses
    click.echo(f"   joints (deg) {_cells(map(math.degrees, arrival.angles), 1)}")
    click.echo(f"   pulses (us)  {_cells(pulses, 0)}   gripper {gripper:.0f}")
    error = _cells([1000 * arrival.error], 2)
    click.echo(f"   error (mm)   {error}   from the goal to the FK of those pulses")
    distance, part, obstacle = arrival.direct
    if distance < 0 < arrival.clearance.distance:
        click.echo(
            f"   The direct way takes {part} {millimetres(-distance)} into the {obstacle}, "
            "so the arm went round."
        )


def _verdict(arrivals: list[Arrival]) -> str:
    """Sum the demo up, or raise an error if it missed a goal or hit something."""
    worst = max(arrival.error for arrival in arrivals)
    distance, part, obstacle = min(arrival.clearance for arrival in arrivals)
    if worst >= _TOLERANCE:
        raise CapaxError(f"A goal was missed by {1000 * worst:.2f} mm.")
    if distance <= 0:
        raise CapaxError(f"The pulses took {part} {millimetres(-distance)} into the {obstacle}.")
    return (
        f"Done. The largest error was {1000 * worst:.2f} mm.\n"
        f"The least clearance was {millimetres(distance)}, between {part} and the {obstacle}."
    )


def _cells(values: Iterable[float], places: int) -> str:
    return "".join(f"{value:7.{places}f}" for value in values)

"""capax demo."""

import math
import sys
from collections.abc import Iterable

import click

from capax_kinematics import CapaxError
from capax_kinematics.units import degrees
from capax_tools.nodes import require_ros

_TOLERANCE = 1e-3


@click.command()
def command() -> None:
    """Run a pick and place on a mock CAPAX-5R.

    Each goal goes over ROS 2 to the kinematics node, then to the driver node, then down a serial
    line to a mock SSC-32. No real arm can hear it.
    """
    require_ros("The demo")
    try:
        worst = _run()
    except CapaxError as error:
        click.echo(f"The demo failed. {error}", err=True)
        sys.exit(1)
    if worst >= _TOLERANCE:
        click.echo(f"The demo failed: a goal was missed by {1000 * worst:.2f} mm.", err=True)
        sys.exit(1)
    click.echo(f"Done. The largest error was {1000 * worst:.2f} mm.")


def _run() -> float:
    from capax_tools.ros.demo import WAYPOINTS, running_demo

    errors = []
    with running_demo() as demo:
        click.echo(f"Starting both nodes for capax_5r, with a mock SSC-32 on {demo.port}")
        demo.enable()
        for number, waypoint in enumerate(WAYPOINTS, 1):
            how = " (straight line)" if waypoint.linear else ""
            click.secho(f"\n{number}. {waypoint.name}{how}", bold=True)
            goal = _cells((1000 * value for value in waypoint.xyz), 1)
            click.echo(f"   goal (mm)    {goal}   pitch {degrees(waypoint.pitch)}")
            arrival = demo.visit(waypoint)
            *pulses, gripper = arrival.pulses
            click.echo(f"   joints (deg) {_cells(map(math.degrees, arrival.angles), 1)}")
            click.echo(f"   pulses (us)  {_cells(pulses, 0)}   gripper {gripper:.0f}")
            error = _cells([1000 * arrival.error], 2)
            click.echo(f"   error (mm)   {error}   from the goal to the FK of those pulses")
            errors.append(arrival.error)
        click.echo("\nParking the arm.")
    return max(errors)


def _cells(values: Iterable[float], places: int) -> str:
    return "".join(f"{value:7.{places}f}" for value in values)

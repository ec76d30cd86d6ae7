"""The driver's ROS messages, to plain values and back."""

from typing import Any

from builtin_interfaces.msg import Duration
from control_msgs.action import FollowJointTrajectory
from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from trajectory_msgs.msg import JointTrajectoryPoint

from capax_driver.control.driver import Driver, State
from capax_driver.control.envelope import Envelope
from capax_driver.control.goal import Point, TrajectoryGoal, check_size
from capax_driver.control.playback import Playback
from capax_driver.control.replies import Reply
from capax_driver.errors import Code, MoveError
from capax_kinematics.arrays import Array


def seconds(stamp: Any) -> float:
    """Return a Time or a Duration in seconds."""
    return float(stamp.sec + stamp.nanosec * 1e-9)


def read_goal(
    envelope: Envelope, request: FollowJointTrajectory.Goal, now: float
) -> TrajectoryGoal:
    """Check a goal, at the ROS time `now`."""
    trajectory = request.trajectory
    if request.multi_dof_trajectory.points:
        raise MoveError("The arm has no multi-DOF joints. Leave multi_dof_trajectory empty.")
    for tolerance in [*request.path_tolerance, *request.goal_tolerance]:
        if tolerance.name not in envelope.robot.joint_names:
            raise MoveError(
                f'A tolerance is for "{tolerance.name}", which is no joint of the arm.',
                Code.INVALID_JOINTS,
            )
    check_size(len(trajectory.points))  # before the time is spent on converting them
    points = [
        Point(
            seconds(point.time_from_start), point.positions, point.velocities, point.accelerations
        )
        for point in trajectory.points
    ]
    start = seconds(trajectory.header.stamp)
    return TrajectoryGoal.read(
        envelope,
        list(trajectory.joint_names),
        points,
        start - now if start else 0.0,
        {tolerance.name: tolerance.position for tolerance in request.path_tolerance},
        seconds(request.goal_time_tolerance),
    )


def respond(reply: Reply, response: Any) -> Any:
    """Fill the response of a Trigger or a SetBool from a reply that has come, and return it."""
    response.success = not reply.exception()
    response.message = str(reply.exception() or reply.result())
    return response


def feedback(names: list[str], playback: Playback, stamp: Any) -> FollowJointTrajectory.Feedback:
    """Compare the schedule with what is commanded. They differ by the time lost to stalls."""
    time, lateness = playback.time, playback.lateness
    desired, actual = playback.trajectory.sample(time + lateness), playback.trajectory.sample(time)
    message = FollowJointTrajectory.Feedback(
        joint_names=names,
        desired=point_message(desired, time + lateness),
        actual=point_message(actual, time),
        error=point_message(desired - actual, lateness),
    )
    message.header.stamp = stamp
    return message


def diagnosis(driver: Driver, name: str, port: str) -> DiagnosticStatus:
    """Describe the driver: an error from a fault until the next `enable`, a warning if idle."""
    level = DiagnosticStatus.OK if driver.state is State.ENABLED else DiagnosticStatus.WARN
    facts = {
        "state": driver.state.value,
        "controller": driver.link.protocol.name,
        "version": driver.version,
        "stream_period": f"{driver.link.period:g}",
        "round_trip": f"{driver.link.round_trip:.3f}",
    }
    return DiagnosticStatus(
        level=DiagnosticStatus.ERROR if driver.fault or driver.connection_error else level,
        name=name,
        message=driver.summary,
        hardware_id=port,
        values=[KeyValue(key=key, value=value) for key, value in facts.items()],
    )


def point_message(state: Array, time: float = 0.0) -> JointTrajectoryPoint:
    """Return a point from a row of positions, and any rows of velocities and accelerations."""
    rows = zip(("positions", "velocities", "accelerations"), state.tolist(), strict=False)
    sec, nanosec = divmod(round(time * 1e9), 10**9)
    return JointTrajectoryPoint(**dict(rows), time_from_start=Duration(sec=sec, nanosec=nanosec))

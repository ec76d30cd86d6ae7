"""The model in RViz, with a slider for each joint. There is no driver, so no arm moves."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from capax_kinematics import CapaxError, Robot


def generate_launch_description():
    """Add the sliders to kinematics.launch.py, and turn RViz on."""
    rviz = DeclareLaunchArgument(
        "rviz",
        default_value="true",
        choices=["true", "false"],
        description="Open RViz on the model and its DH frames.",
    )
    kinematics = IncludeLaunchDescription(str(Path(__file__).with_name("kinematics.launch.py")))
    return LaunchDescription([rviz, kinematics, OpaqueFunction(function=sliders)])


def sliders(context):
    """Return the node of the sliders, which start at the home pose."""
    try:
        robot = Robot.load(LaunchConfiguration("robot").perform(context))
    except CapaxError:
        return []  # The kinematics node says why, and that ends the launch.
    home = dict(zip(robot.joint_names, robot.home.tolist(), strict=True))
    return [
        Node(
            package="joint_state_publisher_gui",
            executable="joint_state_publisher_gui",
            namespace=LaunchConfiguration("namespace"),
            parameters=[{"zeros": home}],
            on_exit=Shutdown(),
        )
    ]

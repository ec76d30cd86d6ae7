"""The kinematics node and the driver node, and RViz if asked."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from capax_driver.protocols import CONTROLLERS
from capax_tools.launching import node_parameters


def generate_launch_description():
    """Add the driver and its arguments to kinematics.launch.py."""
    arguments = [
        DeclareLaunchArgument(
            "port",
            default_value="mock",
            description="mock, a serial device or a pyserial URL. A real port waits for enable.",
        ),
        DeclareLaunchArgument(
            "controller",
            default_value="ssc32",
            choices=list(CONTROLLERS),
            description="The servo controller on the port.",
        ),
        DeclareLaunchArgument(
            "baud",
            default_value="0",
            description="The baud rate, or 0 for the controller's default.",
        ),
        DeclareLaunchArgument(
            "calibration",
            default_value="",
            description="A calibration file, or nominal. A real port needs one or the other.",
        ),
    ]
    # The kinematics node plans with the driver's scene. A copy of its own would never change.
    kinematics = IncludeLaunchDescription(
        str(Path(__file__).with_name("kinematics.launch.py")),
        launch_arguments=[("kinematics_scene", "")],
    )
    return LaunchDescription([*arguments, kinematics, OpaqueFunction(function=driver)])


def driver(context):
    """Return the node."""
    given = context.launch_configurations
    return [
        Node(
            package="capax",
            executable="driver_node",
            namespace=given["namespace"],
            parameters=[node_parameters(given, "port", "controller", "baud", "calibration")],
            output="screen",
            on_exit=Shutdown(),
            sigterm_timeout="60",  # s. After Ctrl-C the arm parks, and another signal halts it.
        )
    ]

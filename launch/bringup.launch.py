"""The kinematics node and the driver node, and RViz if asked."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from capax_driver.protocols import CONTROLLERS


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
    """Return the node. A floor that was not given is left out, so that the scene's holds."""
    strings = ["robot", "frame_prefix", "port", "controller", "calibration", "scene"]
    types = dict.fromkeys(strings, str) | {"baud": int, "collisions": bool}
    if LaunchConfiguration("floor").perform(context):
        types["floor"] = float
    values = {key: ParameterValue(LaunchConfiguration(key), value_type=types[key]) for key in types}
    return [
        Node(
            package="capax",
            executable="driver_node",
            namespace=LaunchConfiguration("namespace"),
            parameters=[values],
            output="screen",
            on_exit=Shutdown(),
            sigterm_timeout="60",  # s. After Ctrl-C the arm parks, and another signal halts it.
        )
    ]

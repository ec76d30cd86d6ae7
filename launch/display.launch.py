"""The model in RViz, with a slider for each joint. There is no driver, so no arm moves."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from capax_tools.launching import robot_of, slider_zeros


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
    given = context.launch_configurations
    if (robot := robot_of(given)) is None:
        return []
    is_simulated = given["use_sim_time"] == "true"
    return [
        Node(
            package="joint_state_publisher_gui",
            executable="joint_state_publisher_gui",
            namespace=given["namespace"],
            parameters=[{"zeros": slider_zeros(robot), "rate": 50, "use_sim_time": is_simulated}],
            on_exit=Shutdown(),
        )
    ]

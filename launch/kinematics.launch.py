"""The kinematics node, and RViz if asked. The bringup and display files both include this one."""

from pathlib import Path
from tempfile import TemporaryDirectory

from ament_index_python import get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, RegisterEventHandler, Shutdown
from launch.conditions import IfCondition
from launch.event_handlers import OnShutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from capax_kinematics.ros.robot_options import ROBOT_OPTIONS
from capax_tools.launching import node_parameters, robot_of
from capax_tools.rviz.config import fitted_config


def generate_launch_description():
    """Declare the arguments and the nodes."""
    arguments = [
        DeclareLaunchArgument(
            "robot",
            default_value="capax_5r",
            description="A built-in arm, or the path of a robot file, a DH table or a URDF.",
        ),
        *(
            DeclareLaunchArgument(name, default_value="", description=description)
            for name, description in ROBOT_OPTIONS.items()
        ),
        DeclareLaunchArgument(
            "namespace",
            default_value="",
            description="The namespace of the nodes, their topics and their services.",
        ),
        DeclareLaunchArgument(
            "frame_prefix",
            default_value="",
            description="Goes before the name of each TF frame, so that several arms can share TF.",
        ),
        DeclareLaunchArgument(
            "publish_tf",
            default_value="true",
            choices=["true", "false"],
            description="Publish TF. With false, a robot_state_publisher can do it instead.",
        ),
        DeclareLaunchArgument(
            "floor",
            default_value="",
            description="The floor's height in base_link, in metres. Default: the scene's, or 0.",
        ),
        DeclareLaunchArgument(
            "scene",
            default_value="",
            description="A scene file: the floor and the obstacles that the arm keeps out of.",
        ),
        DeclareLaunchArgument(
            "collisions",
            default_value="true",
            choices=["true", "false"],
            description="Check the whole body, or with false only the wrist and the tool.",
        ),
        DeclareLaunchArgument(
            "use_sim_time",
            default_value="false",
            choices=["true", "false"],
            description="Take the time of every stamp from /clock.",
        ),
        DeclareLaunchArgument(
            "rviz",
            default_value="false",
            choices=["true", "false"],
            description="Open RViz on the model and its DH frames.",
        ),
    ]
    shown = OpaqueFunction(function=rviz, condition=IfCondition(LaunchConfiguration("rviz")))
    return LaunchDescription([*arguments, OpaqueFunction(function=kinematics), shown])


def kinematics(context):
    """Return the node. Beside a driver, bringup.launch.py takes its own scene away."""
    given = context.launch_configurations
    given = given | {"scene": given.get("kinematics_scene", given["scene"])}
    return [
        Node(
            package="capax",
            executable="kinematics_node",
            namespace=given["namespace"],
            parameters=[node_parameters(given, "publish_tf")],
            output="screen",
            on_exit=Shutdown(),
        )
    ]


def rviz(context):
    """Return RViz, set up for this arm, and the node that draws in it."""
    given = context.launch_configurations
    if (robot := robot_of(given)) is None:
        return []
    template = Path(get_package_share_directory("capax"), "config", "capax.rviz")
    folder = TemporaryDirectory(prefix="capax-")
    config = Path(folder.name, "capax.rviz")
    config.write_text(fitted_config(template.read_text(encoding="utf-8"), robot), encoding="utf-8")
    base = f"{given['frame_prefix']}base_link"
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: folder.cleanup())),
        Node(
            package="capax",
            executable="rviz_node",
            namespace=given["namespace"],
            parameters=[node_parameters(given)],
            output="screen",
        ),
        Node(
            package="rviz2",
            executable="rviz2",
            namespace=given["namespace"],
            arguments=["--display-config", str(config), "--fixed-frame", base],
            parameters=[{"use_sim_time": given["use_sim_time"] == "true"}],
        ),
    ]

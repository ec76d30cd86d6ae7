"""The kinematics node, and RViz if asked. The bringup and display files both include this one."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare


def generate_launch_description():
    """Declare the arguments and the nodes."""
    arguments = [
        DeclareLaunchArgument(
            "robot",
            default_value="capax_5r",
            description="A built-in arm, or the path of a robot file, a DH table or a URDF.",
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
            "rviz",
            default_value="false",
            choices=["true", "false"],
            description="Open RViz on the model and its DH frames.",
        ),
    ]
    rviz = Node(
        package="rviz2",
        executable="rviz2",
        namespace=LaunchConfiguration("namespace"),
        arguments=[
            "--display-config",
            PathJoinSubstitution([FindPackageShare("capax"), "config", "capax.rviz"]),
            "--fixed-frame",
            [LaunchConfiguration("frame_prefix"), "base_link"],
        ],
        condition=IfCondition(LaunchConfiguration("rviz")),
    )
    return LaunchDescription([*arguments, OpaqueFunction(function=kinematics), rviz])


def kinematics(context):
    """Return the node. A floor that was not given is left out, so that the scene's holds."""
    types = {"robot": str, "frame_prefix": str, "publish_tf": bool, "collisions": bool}
    if LaunchConfiguration("floor").perform(context):
        types["floor"] = float
    values = {key: ParameterValue(LaunchConfiguration(key), value_type=types[key]) for key in types}
    scene = LaunchConfiguration("kinematics_scene", default=LaunchConfiguration("scene"))
    return [
        Node(
            package="capax",
            executable="kinematics_node",
            namespace=LaunchConfiguration("namespace"),
            parameters=[values | {"scene": ParameterValue(scene, value_type=str)}],
            output="screen",
            on_exit=Shutdown(),
        )
    ]

cmake_minimum_required(VERSION 3.18)
project(capax)

option(CAPAX_PIP "setup.py drives this build, and installs the Python packages itself" OFF)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(sensor_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  srv/ForwardKinematics.srv
  srv/ForwardVelocity.srv
  srv/InverseKinematics.srv
  srv/InverseVelocity.srv
  srv/Jacobian.srv
  action/MoveTo.action
  DEPENDENCIES geometry_msgs sensor_msgs
)
include(cmake/ros_wheels.cmake)

ament_export_dependencies(rosidl_default_runtime)
ament_package()

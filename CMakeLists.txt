cmake_minimum_required(VERSION 3.21)
project(capax)

option(CAPAX_PIP "setup.py drives this build, and installs the Python packages itself" OFF)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(sensor_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  msg/Obstacle.msg
  msg/Scene.msg
  srv/AddObstacles.srv
  srv/ChangeObstacle.srv
  srv/ForwardKinematics.srv
  srv/ForwardVelocity.srv
  srv/GetScene.srv
  srv/InverseKinematics.srv
  srv/InverseVelocity.srv
  srv/Jacobian.srv
  action/MoveTo.action
  DEPENDENCIES geometry_msgs sensor_msgs
)
include(cmake/interfaces.cmake)

install(
  DIRECTORY config firmware launch urdf
  DESTINATION share/${PROJECT_NAME}
  PATTERN __pycache__ EXCLUDE
)

function(install_executable name module)
  configure_file(
    cmake/executable.py.in executables/${name} @ONLY
    FILE_PERMISSIONS  # With --symlink-install, this very file is run.
      OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE
  )
  install(PROGRAMS ${PROJECT_BINARY_DIR}/executables/${name} DESTINATION lib/${PROJECT_NAME})
endfunction()

if(NOT CAPAX_PIP)
  find_package(ament_cmake_python REQUIRED)
  ament_python_install_package(capax_kinematics)
  ament_python_install_package(capax_driver)
  ament_python_install_package(capax_tools)
  install(DIRECTORY config/robots DESTINATION ${PYTHON_INSTALL_DIR}/capax_kinematics)
  include(cmake/kernels.cmake)

  install_executable(kinematics_node capax_kinematics.ros.node)
  install_executable(driver_node capax_driver.ros.node)
  install_executable(rviz_node capax_tools.rviz.node)
  install_executable(capax capax_tools.cli)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/executables/capax DESTINATION bin)
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()

# ROS's wheels name include directories of the machine that built them, and CMake refuses an
# imported target whose directories are missing. Include this after rosidl_generate_interfaces().
# It changes nothing on a system ROS.
if(CMAKE_VERSION VERSION_LESS 3.21)  # No IMPORTED_TARGETS before that.
  return()
endif()

get_directory_property(imported_targets IMPORTED_TARGETS)
list(FILTER imported_targets INCLUDE REGEX "__rosidl_generator_py$")
foreach(target IN LISTS imported_targets)
  get_target_property(directories ${target} INTERFACE_INCLUDE_DIRECTORIES)
  if(directories)
    list(FILTER directories EXCLUDE REGEX "^/opt/python/")
    set_property(TARGET ${target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${directories})
  endif()
endforeach()

# Adjustments to the targets of rosidl_generate_interfaces(). Include this after calling it.

# The generated C++ is a few lines behind many headers, so one unit a library builds much faster.
foreach(library IN ITEMS cpp introspection_cpp fastrtps_c fastrtps_cpp)
  if(CAPAX_PIP AND TARGET ${PROJECT_NAME}__rosidl_typesupport_${library})
    set_property(TARGET ${PROJECT_NAME}__rosidl_typesupport_${library} PROPERTY UNITY_BUILD ON)
  endif()
endforeach()

# ROS's wheels name include directories of the machine that built them, and CMake refuses an
# imported target whose directories are missing. This changes nothing on a system ROS.
get_directory_property(imported_targets IMPORTED_TARGETS)
list(FILTER imported_targets INCLUDE REGEX "__rosidl_generator_py$")
foreach(target IN LISTS imported_targets)
  get_target_property(directories ${target} INTERFACE_INCLUDE_DIRECTORIES)
  if(directories)
    list(FILTER directories EXCLUDE REGEX "^/opt/python/")
    set_property(TARGET ${target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${directories})
  endif()
endforeach()

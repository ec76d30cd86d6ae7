# Compile the kernels, where Cython 3 is found. Without it they run as plain Python, slowly.
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module NumPy)
execute_process(
  COMMAND ${Python3_EXECUTABLE} -c "import Cython; print(Cython.__version__, end='')"
  OUTPUT_VARIABLE cython_version
  ERROR_QUIET
)
if(NOT cython_version VERSION_GREATER_EQUAL 3)
  message(WARNING "Cython 3 was not found, so the kinematics will run uncompiled and slowly.")
  return()
endif()

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS
  cmake/*.py capax_kinematics/kernels/*.py capax_kinematics/kernels/*.pxi
  capax_kinematics/ik/*.py capax_kinematics/collision/*.py capax_kinematics/planning/*.py
)
add_custom_command(
  OUTPUT _compiled.c
  COMMAND ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/join_kernels.py _compiled.pyx
  COMMAND ${Python3_EXECUTABLE} -m cython --module-name capax_kinematics._compiled _compiled.pyx
  DEPENDS ${kernel_sources}
)
Python3_add_library(_compiled MODULE WITH_SOABI ${PROJECT_BINARY_DIR}/_compiled.c)
target_link_libraries(_compiled PRIVATE Python3::NumPy)
target_compile_definitions(_compiled PRIVATE CYTHON_CCOMPLEX=0 NDEBUG)
if(NOT MSVC)
  target_compile_options(_compiled PRIVATE -O3 -fno-math-errno -g0)
endif()
install(TARGETS _compiled DESTINATION ${PYTHON_INSTALL_DIR}/capax_kinematics)

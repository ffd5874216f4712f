# Plugins are compiled, and reports drawn, long after the build and from any shell. So the build records two folders,
# each in a file of share/fluxlab/built_with. framework/loading/toolchain.cpp and fluxlabConfig.cmake read them.
set(records "${PROJECT_BINARY_DIR}/share/fluxlab/built_with")

get_target_property(eigen Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
list(GET eigen 0 eigen)
file(WRITE "${records}/eigen" "${eigen}")

# The conda environment that the compiler belongs to, if any.
cmake_path(GET CMAKE_CXX_COMPILER PARENT_PATH environment)
cmake_path(GET environment PARENT_PATH environment)
if(NOT IS_DIRECTORY "${environment}/conda-meta")
  set(environment "")
endif()
file(WRITE "${records}/environment" "${environment}")

install(DIRECTORY "${records}" DESTINATION share/fluxlab)

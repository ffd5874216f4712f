# find_package(fluxlab) gives
#   fluxlab_add_plugin()  builds a plugin library
#   fluxlab_add_test()    tests one with the program
#   fluxlab::sdk          the plugin headers
#   fluxlab::host         the host as a library, with <fluxlab/host.hpp>
#   fluxlab::fluxlab      the program
# The paths of fluxlab are relative to this file, so an installation can be moved.
get_filename_component(FLUXLAB_PREFIX "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(FLUXLAB_PREFIX "${FLUXLAB_PREFIX}/../../.." ABSOLUTE)

if(NOT TARGET fluxlab::sdk)
  add_library(fluxlab::sdk INTERFACE IMPORTED)
  set_target_properties(fluxlab::sdk PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${FLUXLAB_PREFIX}/include"
    FLUXLAB_FORTRAN_MODULE "${FLUXLAB_PREFIX}/share/fluxlab/fortran/fluxlab.f90")
  if(CMAKE_CXX_COMPILER_LOADED)
    include(CMakeFindDependencyMacro)
    # The hint is the Eigen of fluxlab's own build. No request for a version suits both Eigen 3.4 and 5.
    file(READ "${FLUXLAB_PREFIX}/share/fluxlab/built_with/eigen" fluxlab_eigen)
    find_dependency(Eigen3 NO_MODULE HINTS "${fluxlab_eigen}/../..")
    if(Eigen3_VERSION VERSION_LESS 3.4)
      set(fluxlab_FOUND FALSE)
      set(fluxlab_NOT_FOUND_MESSAGE "fluxlab needs Eigen 3.4 or later, and ${Eigen3_DIR} has ${Eigen3_VERSION}.")
      return()
    endif()
    target_link_libraries(fluxlab::sdk INTERFACE Eigen3::Eigen)
    target_compile_features(fluxlab::sdk INTERFACE cxx_std_20)
  endif()

  add_library(fluxlab::host SHARED IMPORTED)
  set_target_properties(fluxlab::host PROPERTIES
    IMPORTED_LOCATION "${FLUXLAB_PREFIX}/lib/libfluxlab.so.1"
    INTERFACE_INCLUDE_DIRECTORIES "${FLUXLAB_PREFIX}/include"
    INTERFACE_COMPILE_FEATURES cxx_std_20)

  add_executable(fluxlab::fluxlab IMPORTED)
  set_target_properties(fluxlab::fluxlab PROPERTIES IMPORTED_LOCATION "${FLUXLAB_PREFIX}/bin/fluxlab")
endif()

include("${CMAKE_CURRENT_LIST_DIR}/FluxlabPlugin.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/FluxlabTest.cmake")

cmake_minimum_required(VERSION 3.22)
project(fluxlab VERSION 1.1.0 DESCRIPTION "Finite volume schemes for the Euler equations, as plugins" LANGUAGES C CXX)

set(FLUXLAB_WITH_MPI ON CACHE STRING "Run on several ranks: ON, OFF, or AUTO for wherever MPI and parallel HDF5 are found")
option(FLUXLAB_BUILD_TESTS "Build the tests and benchmarks" ON)
option(FLUXLAB_SANITIZE "Use the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)  # an installation still finds libraries in a private folder

# A fused multiply-add that the compiler chooses would break the symmetry between the axes.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wno-restrict)  # g++ 12 reports it falsely inside std::string
endif()
if(FLUXLAB_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Toolchain.cmake)

# The build folder is laid out like an installation, so both are used the same way.
add_subdirectory(sdk)
# A search path that is rewritten on installing ends with an empty entry, which would load libraries from the folder
# that the user is in.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
add_subdirectory(framework)
add_subdirectory(plugins)
unset(CMAKE_BUILD_WITH_INSTALL_RPATH)
add_subdirectory(examples)
include(cmake/BuildTime.cmake)
if(FLUXLAB_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

install(DIRECTORY docs/ DESTINATION share/doc/fluxlab/docs)
install(FILES README.md LICENSE DESTINATION share/doc/fluxlab)
include(cmake/Packaging.cmake)

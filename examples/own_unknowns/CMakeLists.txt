# A complete plugin project: cmake -B build -DCMAKE_PREFIX_PATH=<fluxlab's prefix or build folder>
# The case files here need no build, since each names its source.
cmake_minimum_required(VERSION 3.22)
project(own_unknowns VERSION 1.0.0 LANGUAGES CXX)

find_package(fluxlab 1.0 REQUIRED)

enable_testing()
foreach(method active_flux modal_galerkin mood)
  fluxlab_add_plugin(${method} ${method}.cpp)
  fluxlab_add_test(${method} COMMAND check ${method})
endforeach()

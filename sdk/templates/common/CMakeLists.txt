cmake_minimum_required(VERSION 3.22)
project(my_plugin VERSION 0.1.0 LANGUAGES @LANGUAGE@)

# The hint is the fluxlab that wrote this file; -DCMAKE_PREFIX_PATH=... chooses another.
find_package(fluxlab REQUIRED HINTS "@PREFIX@")

fluxlab_add_plugin(my_plugin @SOURCE@)

enable_testing()
include(tests.cmake)

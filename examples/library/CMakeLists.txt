cmake_minimum_required(VERSION 3.22)
project(last_orders LANGUAGES CXX)

find_package(fluxlab REQUIRED)

add_executable(last_orders last_orders.cpp)
target_link_libraries(last_orders PRIVATE fluxlab::host)

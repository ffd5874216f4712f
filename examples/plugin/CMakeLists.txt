# A complete plugin project: cmake -B build -DCMAKE_PREFIX_PATH=<fluxlab's prefix or build folder>
cmake_minimum_required(VERSION 3.22)
project(van_leer VERSION 1.0.0 LANGUAGES CXX)

find_package(fluxlab 1.0 REQUIRED)

fluxlab_add_plugin(van_leer van_leer.cpp)

enable_testing()
fluxlab_add_test(audit COMMAND check van_leer)
# A rarefaction converges at a rate a little above 1/2 in L2.
fluxlab_add_test(order COMMAND study study.toml --no-report FILE study.json JSON studies 0 schemes 1 rates density BETWEEN 0.5 0.8)

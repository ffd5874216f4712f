file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${unit_sources})
target_link_libraries(unit_tests PRIVATE fluxlab::host Catch2::Catch2)
target_compile_options(unit_tests PRIVATE -O0)  # Catch2's macros take long to optimise, and the work is in the host
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ${FLUXLAB_UNITY} UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(unit/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(TARGET Catch2::Catch2WithMain)  # which version 2 may lack
  target_link_libraries(unit_tests PRIVATE Catch2::Catch2WithMain)
  set_source_files_properties(unit/main.cpp PROPERTIES COMPILE_DEFINITIONS CATCH_HAS_MAIN)
endif()

add_test(NAME unit COMMAND unit_tests)

add_library(cluster_file_system MODULE preload/file_system.c)
target_compile_definitions(cluster_file_system PRIVATE _GNU_SOURCE)
target_compile_options(cluster_file_system PRIVATE -U_FORTIFY_SOURCE)  # which would define read itself

add_subdirectory(plugins)
add_subdirectory(benchmarks)
add_subdirectory(fuzz)

# Sources that the tests build as projects of their own, or that another configuration builds. They are listed so
# that the linter knows how to compile them.
file(GLOB elsewhere ../sdk/templates/*/*.cpp ../sdk/templates/*/*.c ../examples/*/*.cpp ../framework/parallel/ranks_serial.cpp)
add_library(built_elsewhere OBJECT EXCLUDE_FROM_ALL ${elsewhere})
target_link_libraries(built_elsewhere PRIVATE fluxlab::host)

# The first python3 on PATH may not be the one that has the system's packages.
find_program(FLUXLAB_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
# The program never writes bytecode, so without this each of hundreds of Python processes would compile the package.
add_test(NAME bytecode COMMAND "${FLUXLAB_TEST_PYTHON}" -c "import compileall, sys; compileall.compile_dir(sys.argv[1], quiet=2)"
  "${PROJECT_SOURCE_DIR}/sdk/python/fluxlab")
set_tests_properties(bytecode PROPERTIES COST 1000)

# These start first, so that no core is left alone with one at the end.
set(long_suites "^(docs|installation|quickstart|combinations|comparisons|python|check|one_file|slips|paper|report)")
file(GLOB suites CONFIGURE_DEPENDS end_to_end/test_*.py)
foreach(suite ${suites})
  get_filename_component(name "${suite}" NAME_WE)
  string(REPLACE test_ "" name ${name})
  add_test(NAME ${name} COMMAND "${FLUXLAB_TEST_PYTHON}" -B -m pytest -q "${suite}" "--basetemp=${CMAKE_CURRENT_BINARY_DIR}/scratch_${name}")
  set_tests_properties(${name} PROPERTIES TIMEOUT 3000 ENVIRONMENT
    "FLUXLAB_BUILD=${PROJECT_BINARY_DIR};FLUXLAB_SANITIZE=${FLUXLAB_SANITIZE};FLUXLAB_WITH_MPI=${FLUXLAB_WITH_MPI}")
  if(name MATCHES "${long_suites}")
    set_tests_properties(${name} PROPERTIES COST 100)
  endif()
endforeach()

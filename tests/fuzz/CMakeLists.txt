# One libFuzzer target per parser that the project wrote itself; docs/contributing.md says how to run them. Without
# FLUXLAB_FUZZ they are only known to the linter.
option(FLUXLAB_FUZZ "Build the fuzz targets; needs clang" OFF)

function(add_fuzzer name)
  add_executable(${name}_fuzzer EXCLUDE_FROM_ALL ${name}_fuzzer.cpp)
  target_include_directories(${name}_fuzzer PRIVATE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/framework/include")
  target_link_libraries(${name}_fuzzer PRIVATE fluxlab::sdk fmt::fmt tomlplusplus::tomlplusplus)
  if(FLUXLAB_FUZZ)
    # The parsers' sources are compiled in, so that they are instrumented.
    target_sources(${name}_fuzzer PRIVATE ${ARGN})
    target_compile_options(${name}_fuzzer PRIVATE -O1 -g1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer,address,undefined)
  endif()
endfunction()

file(GLOB settings_sources ../../framework/config/*.cpp)
list(FILTER settings_sources EXCLUDE REGEX "/json\\.cpp$")
add_fuzzer(settings ${settings_sources} ../../framework/text/lists.cpp ../../framework/text/spelling.cpp ../../framework/text/terminal.cpp)
add_fuzzer(table ../../plugins/file_initial/csv_grid.cpp ../../plugins/file_initial/column_names.cpp)
add_fuzzer(formula ../../plugins/expressions/formula.cpp ../../plugins/expressions/operations.cpp
           ../../plugins/expressions/parser.cpp ../../plugins/expressions/derivatives.cpp
           ../../plugins/expressions/joint_program.cpp)

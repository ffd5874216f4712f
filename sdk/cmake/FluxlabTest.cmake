# fluxlab_add_test(NAME COMMAND word... [FILE name [JSON key...] BETWEEN lower upper])
#
# Runs the program with this project's plugins. With FILE, a number in that result file must lie between the
# bounds: the one at the JSON keys, or else the last word of the file.
function(fluxlab_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "FILE" "COMMAND;JSON;BETWEEN")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/results/${name}")
  if(test_FILE)
    list(APPEND test_COMMAND --out "${folder}" --force)
  endif()
  add_test(NAME ${name} WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMAND fluxlab::fluxlab ${test_COMMAND} --plugin-path "${CMAKE_CURRENT_BINARY_DIR}")
  if(test_FILE)
    add_test(NAME ${name}_value COMMAND "${CMAKE_COMMAND}" "-Dfile=${folder}/${test_FILE}" "-Dkeys=${test_JSON}"
      "-Dbounds=${test_BETWEEN}" -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}")
    set_tests_properties(${name} PROPERTIES FIXTURES_SETUP ${name})
    set_tests_properties(${name}_value PROPERTIES FIXTURES_REQUIRED ${name})
  endif()
endfunction()

# Run as a script, this file is that comparison.
if(CMAKE_SCRIPT_MODE_FILE)
  file(READ "${file}" text)
  if(keys)
    string(JSON value GET "${text}" ${keys})
  else()
    string(STRIP "${text}" text)
    string(REGEX MATCH "[^ ,\n]+$" value "${text}")
  endif()
  list(GET bounds 0 lower)
  list(GET bounds 1 upper)
  if(NOT (value GREATER_EQUAL lower AND value LESS_EQUAL upper))
    message(FATAL_ERROR "${file}: ${value} is not between ${lower} and ${upper}")
  endif()
endif()

# A processor loads one of the three builds of each plugin in the solver's loop. The first ./quickstart saves a quarter
# of its time on the other two: it leaves out the other variant, and optimises the baseline less. The folder still runs
# anywhere, and the file built_for makes the host say where it is slower.
#
# For plugins/CMakeLists.txt, this sets built_variants, baseline_options and FLUXLAB_LEFT_OUT_VARIANTS.
option(FLUXLAB_PORTABLE_SPEED "Build the bundled plugins at full speed for other processors than this machine's too" ON)

# As best_instruction_set() in framework/system/machine.cpp.
function(find_own_instruction_set result)
  include(CheckCSourceRuns)
  set(CMAKE_REQUIRED_QUIET ON)
  set(start "#define has __builtin_cpu_supports\nint main(void) { return !")
  check_c_source_runs("${start}(has(\"avx2\") && has(\"fma\") && has(\"bmi2\")); }" FLUXLAB_HAS_AVX2)
  check_c_source_runs("${start}(has(\"avx512f\") && has(\"avx512dq\") && has(\"avx512vl\") && has(\"avx512bw\")); }"
    FLUXLAB_HAS_AVX512)
  if(NOT FLUXLAB_HAS_AVX2)
    set(${result} baseline PARENT_SCOPE)
  elseif(NOT FLUXLAB_HAS_AVX512)
    set(${result} avx2 PARENT_SCOPE)
  else()
    set(${result} avx512 PARENT_SCOPE)
  endif()
endfunction()

fluxlab_instruction_sets(built_variants)
set(baseline_options "")
set(note "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/built_for")
if(FLUXLAB_PORTABLE_SPEED OR FLUXLAB_BUILD_TESTS OR NOT built_variants OR CMAKE_CROSSCOMPILING)
  file(REMOVE "${note}")
  return()
endif()

find_own_instruction_set(own)
file(WRITE "${note}" "${own}\n")
set(FLUXLAB_LEFT_OUT_VARIANTS ${built_variants})
list(REMOVE_ITEM FLUXLAB_LEFT_OUT_VARIANTS ${own})
list(REMOVE_ITEM built_variants ${FLUXLAB_LEFT_OUT_VARIANTS})
if(built_variants)
  set(baseline_options $<$<CONFIG:Release>:-O1>)
endif()
foreach(variant ${FLUXLAB_LEFT_OUT_VARIANTS})
  foreach(plugin ${in_the_loop})
    file(REMOVE "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/${plugin}.${variant}.so")  # of an earlier, whole build
  endforeach()
endforeach()

# An installation or a package is for any processor. So it completes the build, which writes the running script anew,
# and goes on with the new one.
install(CODE "set(build_folder [[${PROJECT_BINARY_DIR}]])")
install(CODE [[
  message(STATUS "Building the plugins for other processors")
  execute_process(COMMAND "${CMAKE_COMMAND}" -DFLUXLAB_PORTABLE_SPEED=ON "${build_folder}" COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND "${CMAKE_COMMAND}" --build "${build_folder}" COMMAND_ERROR_IS_FATAL ANY)
  include("${CMAKE_CURRENT_LIST_FILE}")
  return()
]])

# Half the time of a source goes into the same templates as that of any other, so the framework is compiled as a few
# units. The names in a unit must therefore differ, also in unnamed namespaces.
option(FLUXLAB_UNITY "Compile many sources as one unit; without it, an edit rebuilds less" ON)

# compile_together(TARGET [UNIT pattern]...): a source joins the last unit whose pattern its path has, or else the
# target's other sources. The unit "alone" stands for none.
function(compile_together target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FLUXLAB_UNITY} UNITY_BUILD_MODE GROUP)
  # g++ takes an included source for a header.
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>")
  get_target_property(sources ${target} SOURCES)
  get_target_property(folder ${target} SOURCE_DIR)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${folder}")
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY "${folder}" OUTPUT_VARIABLE path)
    set(unit rest)
    set(choices ${ARGN})
    while(choices)
      list(POP_FRONT choices name pattern)
      if(path MATCHES "${pattern}")
        set(unit ${name})
      endif()
    endwhile()
    if(NOT unit STREQUAL "alone")
      set_source_files_properties("${source}" TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${unit})
    endif()
  endforeach()
endfunction()

# The analysis's waves take from Eigen what the audits take.
compile_together(fluxlab_host audits "^(check|analysis)/" results "^(study|compare|report|commands)/")
# The inlining in the solver's inner loops should not depend on the rest of it.
compile_together(fluxlab_core solver "^(mesh|parallel|solver|stepping)/" sweeps "^solver/(.*_sweep|halo|patch)\\.cpp$"
  alone "kernels\\.cpp$")
foreach(target fluxlab expressions_baseline file_initial_baseline)
  compile_together(${target})
endforeach()

# The header says why. The sanitizers should see the inside of strings.
set(string_calls "")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT FLUXLAB_SANITIZE)
  set(string_calls "${CMAKE_CURRENT_LIST_DIR}/string_calls.hpp")
  foreach(target fluxlab_host fluxlab_core file_initial_baseline hdf5_writer_baseline)
    target_compile_options(${target} PRIVATE "-include${string_calls}")
  endforeach()
endif()

# A third of a plugin's time would go into parsing the same headers. Of the project's, only those are precompiled that
# all the targets include anyway; .ci/includes.py finds the includes that this hides.
# -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON turns it off. The targets must have the same flags: g++ would optimise
# them all as it did the header.
function(share_headers targets)
  list(GET targets 0 first)
  target_precompile_headers(${first} PRIVATE ${string_calls}
    <algorithm> <array> <cmath> <functional> <memory> <optional> <span> <string> <vector> <fluxlab/plugin.hpp> ${ARGN})
  foreach(target ${targets})
    if(NOT target STREQUAL first)
      target_precompile_headers(${target} REUSE_FROM ${first})
    endif()
    set_target_properties(${target} PROPERTIES DEFINE_SYMBOL "")
    # A precompiled header loses the pragmas with which the standard library hides these.
    target_compile_options(${target} PRIVATE
      "$<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow;-Wno-stringop-overread;-Wno-array-bounds>")
  endforeach()
endfunction()

get_directory_property(variants DIRECTORY plugins DEFINITION built_variants)
foreach(variant baseline ${variants})
  get_directory_property(targets DIRECTORY plugins DEFINITION in_the_loop)
  list(TRANSFORM targets APPEND _${variant})
  share_headers("${targets}" <fluxlab/simd.hpp>)
endforeach()

# Those that use HDF5 are left out, as it may define _FILE_OFFSET_BITS.
get_directory_property(targets DIRECTORY plugins DEFINITION outside_the_loop)
list(TRANSFORM targets APPEND _baseline)
share_headers("${targets};png_writer_baseline" <fstream> <Eigen/Core>)

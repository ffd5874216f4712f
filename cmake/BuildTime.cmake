# Half the time of a source goes into the same templates as that of its neighbours, so the sources of one folder are
# compiled as one unit. The names in a folder must therefore differ, also in unnamed namespaces. The solver's sources
# stay apart, so that the inlining in its loops does not depend on the size of the folder.
option(FLUXLAB_UNITY "Compile the sources of a folder together; without it, an edit rebuilds less" ON)
function(compile_together target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FLUXLAB_UNITY} UNITY_BUILD_MODE GROUP)
  # g++ takes an included source for a header.
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>")
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    if(IS_ABSOLUTE "${source}" AND source MATCHES "([^/]+)/[^/]+\\.cpp$" AND NOT CMAKE_MATCH_1 STREQUAL "solver")
      set_source_files_properties("${source}" TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${CMAKE_MATCH_1})
    endif()
  endforeach()
endfunction()
foreach(target fluxlab_host fluxlab_core expressions_baseline file_initial_baseline)
  compile_together(${target})
endforeach()

# A third of the rest would go into parsing the same headers of the standard library, fmt and Eigen. No header of the
# project is precompiled, so an edit rebuilds no more than before; .ci/includes.py finds the includes that this hides.
# -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON turns it off.
set(standard_headers <algorithm> <array> <cmath> <functional> <memory> <optional> <span> <string> <vector>)
# A precompiled header loses the pragmas with which the standard library hides these.
set(false_warnings "$<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow;-Wno-array-bounds>")

foreach(target fluxlab_host fluxlab_core)
  target_compile_options(${target} PRIVATE "${false_warnings}")
  target_precompile_headers(${target} PRIVATE
    ${standard_headers} <chrono> <filesystem> <fstream> <map> <set> <sstream> <fmt/format.h>)
endforeach()

# The plugins outside the solver's loop have the same flags, and share one.
get_directory_property(plugin_targets DIRECTORY plugins BUILDSYSTEM_TARGETS)
set(first_plugin "")
foreach(target ${plugin_targets})
  if(NOT target MATCHES "^(.*)_baseline$")
    continue()
  endif()
  get_target_property(libraries ${target} LINK_LIBRARIES)
  if(TARGET ${CMAKE_MATCH_1}_avx2 OR fluxlab_hdf5 IN_LIST libraries)  # HDF5 may define _FILE_OFFSET_BITS
    continue()
  elseif(first_plugin)
    target_precompile_headers(${target} REUSE_FROM ${first_plugin})
  else()
    set(first_plugin ${target})
    target_precompile_headers(${target} PRIVATE ${standard_headers} <fstream> <Eigen/Core>)
  endif()
  set_target_properties(${target} PROPERTIES DEFINE_SYMBOL "")
  target_compile_options(${target} PRIVATE "${false_warnings}")
endforeach()

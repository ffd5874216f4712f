# The instruction sets beside the baseline, and their compiler flags.
function(fluxlab_instruction_sets result)
  set(${result} "" PARENT_SCOPE)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(${result} avx2 avx512 PARENT_SCOPE)
  endif()
  set(FLUXLAB_FLAGS_avx2 -march=x86-64-v3 PARENT_SCOPE)
  set(FLUXLAB_FLAGS_avx512 -march=x86-64-v4 -mprefer-vector-width=512 PARENT_SCOPE)
endfunction()

# fluxlab_add_plugin(NAME source... [LIBRARIES library...] [NO_VARIANTS] [DESTINATION folder])
#
# Builds NAME.so for any processor and, on x86-64, NAME.avx2.so and NAME.avx512.so beside it; the host loads the
# best one. NO_VARIANTS leaves those two out, for code that is not in the solver's loop. DESTINATION installs
# them. The sources are C++, C or Fortran.
function(fluxlab_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 plugin "NO_VARIANTS" "DESTINATION" "SOURCES;LIBRARIES")
  set(sources ${plugin_UNPARSED_ARGUMENTS} ${plugin_SOURCES})
  if(sources MATCHES "\\.[fF](90|03|08)(;|$)")
    get_target_property(module fluxlab::sdk FLUXLAB_FORTRAN_MODULE)
    list(PREPEND sources "${module}")
  endif()
  fluxlab_instruction_sets(variants)
  if(plugin_NO_VARIANTS)
    set(variants "")
  endif()
  list(REMOVE_ITEM variants "" ${FLUXLAB_LEFT_OUT_VARIANTS})  # by fluxlab's own build for one processor

  foreach(variant baseline ${variants})
    set(target ${name}_${variant})
    add_library(${target} MODULE ${sources})
    target_link_libraries(${target} PRIVATE fluxlab::sdk m ${plugin_LIBRARIES})
    # Without contraction, a face's bits cannot depend on whether a vector loop or its remainder computed it.
    target_compile_options(${target} PRIVATE -ffp-contract=off ${FLUXLAB_FLAGS_${variant}}
      "$<$<COMPILE_LANGUAGE:C,CXX>:-fno-math-errno>"
      "$<$<COMPILE_LANGUAGE:Fortran>:-frecursive>"
      "$<$<CONFIG:>:-O3>")
    target_compile_definitions(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C,CXX>:FLUXLAB_PLUGIN_VERSION=\"${PROJECT_VERSION}\">")
    target_link_options(${target} PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/plugin.map")
    set_target_properties(${target} PROPERTIES
      PREFIX "" OUTPUT_NAME ${name} SUFFIX .${variant}.so
      C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
      Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/modules/${target}")
    if(plugin_DESTINATION)
      install(TARGETS ${target} LIBRARY DESTINATION "${plugin_DESTINATION}")
    endif()
  endforeach()
  set_target_properties(${name}_baseline PROPERTIES SUFFIX .so)

  # Each variant ends with a stamp of its contents, and NAME.so with those stamps too, so that the host can tell a
  # variant that is left from another build.
  set(stamp -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}")
  set(stamped_variants "")
  foreach(variant ${variants})
    set(file "$<TARGET_FILE:${name}_${variant}>")
    add_custom_command(TARGET ${name}_${variant} POST_BUILD COMMAND "${CMAKE_COMMAND}" "-Dlibrary=${file}" ${stamp} VERBATIM)
    add_dependencies(${name}_baseline ${name}_${variant})
    set_property(TARGET ${name}_baseline APPEND PROPERTY LINK_DEPENDS "${file}")
    list(APPEND stamped_variants "-D${variant}=${file}")
  endforeach()
  add_custom_command(TARGET ${name}_baseline POST_BUILD
    COMMAND "${CMAKE_COMMAND}" "-Dlibrary=$<TARGET_FILE:${name}_baseline>" ${stamped_variants} ${stamp} VERBATIM)
endfunction()

# Run as a script, this file appends those stamps.
if(CMAKE_SCRIPT_MODE_FILE AND DEFINED library)
  file(MD5 "${library}" hash)
  set(stamps "fluxlab-build ${hash}\n")
  string(LENGTH "${stamps}" length)
  foreach(variant IN LISTS avx2 avx512)
    file(SIZE "${variant}" size)
    math(EXPR start "${size} - ${length}")
    file(READ "${variant}" stamp OFFSET ${start})
    string(APPEND stamps "${stamp}")
  endforeach()
  file(APPEND "${library}" "${stamps}")
endif()

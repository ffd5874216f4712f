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
endfunction()

# Each in a folder of its own, so that a test loads only the one that it means.
function(add_test_plugin name)
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  fluxlab_add_plugin(${name} ${ARGN} NO_VARIANTS)
  target_compile_options(${name}_baseline PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:-O1>")
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *.cpp *.c abi_*/*.c ${PROJECT_SOURCE_DIR}/examples/own_unknowns/*.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_test_plugin(${name} ${source})
endforeach()

# Each in a folder of its own, so that a test loads only the one that it means.
foreach(source broken_fluxes.cpp slips.cpp outside_methods.cpp entering_wave.cpp newer_abi.c unresolved_symbol.c abi_v1/every_kind.c)
  get_filename_component(name ${source} NAME_WE)
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  fluxlab_add_plugin(${name} ${source} NO_VARIANTS)
endforeach()
target_compile_options(broken_fluxes_baseline PRIVATE -O1)
target_compile_options(slips_baseline PRIVATE -O1)
target_compile_options(outside_methods_baseline PRIVATE -O1)

# Each folder is one library, built from the SDK alone like anyone else's.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/fluxlab/plugins")
set(in_the_loop euler scalar_laws barotropic two_gases mhd godunov vfv standard_fluxes reconstructions methods galerkin)
set(outside_the_loop
  boundaries csv_writer expressions flow_diagnostics gravity instabilities integrators mappings norms paper_cases
  relative_energy riemann_problems scalar_problems shock_problems smooth_problems statistics system_problems theory
  vtk_writer)
include(../cmake/OneProcessor.cmake)

function(bundle folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  fluxlab_add_plugin(${folder} ${sources} DESTINATION lib/fluxlab/plugins ${ARGN})
endfunction()

foreach(folder ${in_the_loop})
  bundle(${folder})
  target_compile_options(${folder}_baseline PRIVATE ${baseline_options})
endforeach()

foreach(folder ${outside_the_loop})
  bundle(${folder} NO_VARIANTS)
endforeach()

bundle(file_initial NO_VARIANTS LIBRARIES fluxlab_hdf5 tomlplusplus::tomlplusplus)
bundle(hdf5_writer NO_VARIANTS LIBRARIES fluxlab_hdf5)
bundle(png_writer NO_VARIANTS LIBRARIES PNG::PNG)

# g++ 12 reports it falsely for a state that might have no variables.
target_compile_options(riemann_problems_baseline PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>")

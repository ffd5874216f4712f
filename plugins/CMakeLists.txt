# Each folder is one library, built from the SDK alone like anyone else's.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/fluxlab/plugins")

function(bundle folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  fluxlab_add_plugin(${folder} ${sources} DESTINATION lib/fluxlab/plugins ${ARGN})
endfunction()

foreach(folder euler scalar_laws barotropic two_gases mhd godunov vfv standard_fluxes reconstructions methods galerkin)
  bundle(${folder})
endforeach()

foreach(folder boundaries csv_writer expressions flow_diagnostics gravity instabilities integrators mappings norms
               paper_cases relative_energy riemann_problems scalar_problems shock_problems smooth_problems statistics
               system_problems theory vtk_writer)
  bundle(${folder} NO_VARIANTS)
endforeach()

bundle(file_initial NO_VARIANTS LIBRARIES fluxlab_hdf5 tomlplusplus::tomlplusplus)
bundle(hdf5_writer NO_VARIANTS LIBRARIES fluxlab_hdf5)
bundle(png_writer NO_VARIANTS LIBRARIES PNG::PNG)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */*.cpp)
list(FILTER sources EXCLUDE REGEX "^cli/|/ranks_(mpi|serial)\\.cpp$")

# These sources read, arrange and print, and leave the work per cell and per step to the core. Optimised for size, they
# compile sooner. The core's objects are linked first, so a template that both use is kept in its fast form.
set(arranging
  "(check|commands|compare|report|study|system|text)/.*"
  "analysis/(side_check|waves)"
  "config/(builtin_tables|checker|interval|json|mistakes|overlay|roles|toml_.*)"
  "loading/(build_cache|compiler|declaration|families|fortran|instance|kinds|library|registry|tableau)"
  "loading/(toolchain|variants)"
  "run/(rank_agreement|signals|single_run)"
  "setup/(boundary_values|case|damping|equations_choice|forces|geometry|input|mapped|method|outputs|problem|shape)"
  "setup/(stored_case|time|time_order)"
  "statistics/(curve|ensemble|ensemble_case|ensemble_folder|survey)"
  "storage/(checkpoints|companions|compilers|kept_inputs|released_folders|result_folder|versions)")
set(core_sources ${sources})
foreach(pattern ${arranging})
  list(FILTER core_sources EXCLUDE REGEX "^${pattern}\\.cpp$")
endforeach()
list(APPEND core_sources check/audited_law.cpp check/state_space.cpp)  # the audits' work per state
list(REMOVE_ITEM sources ${core_sources})
add_library(fluxlab_core OBJECT ${core_sources})
add_library(fluxlab_host SHARED ${sources} $<TARGET_OBJECTS:fluxlab_core>)
target_compile_options(fluxlab_host PRIVATE $<$<CONFIG:Release>:-Os>)
add_library(fluxlab::host ALIAS fluxlab_host)
set_target_properties(fluxlab_host PROPERTIES OUTPUT_NAME fluxlab SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
foreach(part fluxlab_host fluxlab_core)
  set_target_properties(${part} PROPERTIES VISIBILITY_INLINES_HIDDEN ON POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${part} PUBLIC include "${PROJECT_SOURCE_DIR}")
  target_compile_definitions(${part} PRIVATE BOOST_DLL_USE_STD_FS)
  target_compile_options(${part} PRIVATE -fno-semantic-interposition)
  target_link_libraries(${part} PUBLIC fluxlab::sdk fmt::fmt PRIVATE
    Boost::headers fluxlab_hdf5 nlohmann_json::nlohmann_json xxhash::xxhash spdlog::spdlog
    Threads::Threads tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS})
endforeach()
target_compile_definitions(fluxlab_host PRIVATE FLUXLAB_VERSION="${PROJECT_VERSION}")
if(FLUXLAB_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Under the sanitizers, g++ 12 reports it falsely inside std::regex.
  set_property(SOURCE config/toml_slips.cpp PROPERTY COMPILE_OPTIONS -Wno-maybe-uninitialized)
endif()

if(FLUXLAB_WITH_MPI)
  target_sources(fluxlab_core PRIVATE parallel/ranks_mpi.cpp)
  target_compile_definitions(fluxlab_core PRIVATE FLUXLAB_WITH_MPI)
else()
  target_sources(fluxlab_core PRIVATE parallel/ranks_serial.cpp)
endif()

fluxlab_instruction_sets(variants)
foreach(variant ${variants})
  add_library(fluxlab_kernels_${variant} OBJECT solver/kernels.cpp solver/mapped_kernels.cpp)
  set_target_properties(fluxlab_kernels_${variant} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_include_directories(fluxlab_kernels_${variant} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(fluxlab_kernels_${variant} PRIVATE fluxlab::sdk)
  target_compile_options(fluxlab_kernels_${variant} PRIVATE ${FLUXLAB_FLAGS_${variant}})
  target_compile_definitions(fluxlab_kernels_${variant} PRIVATE FLUXLAB_KERNELS=kernels_${variant} FLUXLAB_TURNING=turning_${variant})
  target_sources(fluxlab_host PRIVATE $<TARGET_OBJECTS:fluxlab_kernels_${variant}>)
endforeach()

add_executable(fluxlab cli/arguments.cpp cli/dispatch.cpp cli/main.cpp)
target_link_libraries(fluxlab PRIVATE fluxlab::host CLI11::CLI11)
target_compile_options(fluxlab PRIVATE -O0)  # CLI11 takes long to optimise, and the work is in the host
# Without -fPIC the program would hold the only copy of objects such as std::cout, and program.map would hide it.
target_compile_options(fluxlab PRIVATE -fPIC)
target_link_options(fluxlab PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/cli/program.map")
set_target_properties(fluxlab PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin" INSTALL_RPATH "$ORIGIN/../lib")

fluxlab_provide_headers()
install(TARGETS fluxlab fluxlab_host RUNTIME DESTINATION bin LIBRARY DESTINATION lib)

add_executable(microbenchmarks microbenchmarks.cpp plain_godunov.cpp)
target_link_libraries(microbenchmarks PRIVATE fluxlab::host)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # As wide as the plugin variant that this machine loads.
  target_compile_options(microbenchmarks PRIVATE -march=native -mtune=generic -mprefer-vector-width=512)
endif()
target_compile_options(microbenchmarks PRIVATE -fno-math-errno)

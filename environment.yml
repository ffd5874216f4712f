# What ./quickstart takes from conda-forge where it cannot use apt.
name: fluxlab
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cmake >=3.22
  - gcc
  - gxx >=12
  - make
  - ninja
  - cli11
  - eigen >=3.4
  - fmt
  - hdf5 * mpi_openmpi_*
  - libboost-devel  # only the headers are used, but libboost-headers has no CMake files
  - libpng
  - nlohmann_json
  - openmpi
  - spdlog >=1.12  # the older ones bring a fmt of their own, which clashes
  - tomlplusplus
  - xxhash
  - zlib  # CMake does not find libpng without it
  - python >=3.10
  - h5py
  - matplotlib-base
  - numpy
  # For ./quickstart test
  - catch2
  - pytest

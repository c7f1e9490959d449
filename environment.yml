# All that building and running efce takes, from conda-forge and without root:
#
#   conda env create -f environment.yml && conda activate efce
#   cmake -S . -B build -G Ninja && cmake --build build
name: efce
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.18
  - make
  - ninja
  - pkg-config
  - mpich >=4.1
  - hdf5 =*=mpi_mpich_*
  - fmt >=11
  - yaml-cpp >=0.8
  - nlohmann_json
  - cli11
  - libhwy
  - coin-or-clp
  - xxhash
  - libboost-headers
  - libiconv

# The build's needs, from conda-forge, for a machine without apt. Random123 is not there:
# see docs/installing.md.
#   conda env create -f environment.yml && conda activate activedisks && scripts/run --version
name: activedisks
channels:
  - conda-forge
dependencies:
  - cmake>=3.25
  - cxxopts>=3.1
  - fmt>=9.1
  - gxx>=12,<15
  - libhwy>=1.0.3
  - libpng>=1.6
  - ninja
  - nlohmann_json>=3.11
  - pip
  - python>=3.10
  - tomlplusplus>=3.3
  - xxhash>=0.8
  - zlib
  # For the CUDA engine, unless you load the cluster's module.
  - cuda-cccl
  - cuda-cudart-static
  - cuda-nvcc>=12
  # For the tests.
  - gmock>=1.12
  - gtest>=1.12
  - libboost-devel>=1.74

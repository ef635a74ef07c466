#!/usr/bin/env bash
# Prepares cibuildwheel's manylinux_2_28 image, whose own packages are too old. It has not yet been
# run. CUDA 12 serves more drivers than 13 does.
set -euo pipefail

dnf install -y dnf-plugins-core libpng-devel xxhash-devel zlib-devel
dnf config-manager --add-repo \
  https://developer.download.nvidia.com/compute/cuda/repos/rhel8/x86_64/cuda-rhel8.repo
dnf install -y cuda-nvcc-12-9 cuda-cudart-devel-12-9 cuda-cccl-12-9

sources=$(mktemp -d)
# install_from OWNER/NAME TAG [CMAKE_OPTION…]
install_from() {
  local folder="$sources/${1#*/}"
  git clone --quiet --depth 1 --branch "$2" "https://github.com/$1" "$folder"
  cmake -S "$folder" -B "$folder/out" -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF \
    -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_POLICY_VERSION_MINIMUM=3.5 "${@:3}"
  cmake --build "$folder/out" --parallel --target install
}

install_from fmtlib/fmt 11.2.0 -DFMT_TEST=OFF
install_from google/highway 1.0.3 -DHWY_ENABLE_CONTRIB=OFF -DHWY_ENABLE_EXAMPLES=OFF
install_from jarro2783/cxxopts v3.1.1 -DCXXOPTS_BUILD_TESTS=OFF
install_from marzer/tomlplusplus v3.3.0
install_from nlohmann/json v3.11.2 -DJSON_BuildTests=OFF
git clone --quiet --depth 1 --branch v1.14.0 https://github.com/DEShawResearch/random123 "$sources/r"
cp -r "$sources/r/include/Random123" /usr/local/include/

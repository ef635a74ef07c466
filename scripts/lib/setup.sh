# Installs what is missing and builds. The scripts beside this folder source it.
# Everything that it prints goes to the standard error stream.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build="$root/build"

say() { echo "$*" >&2; }

# Runs a command, and shows what it printed only if it fails.
quietly() {
  local log
  log=$("$@" 2>&1) || { say "$log"; exit 1; }
}

source "$root/scripts/lib/packages.sh"

# Sets `with_python` to the CMake options that add the module, once its needs are met.
require_module() {
  require "${python_needs[@]}"
  require_python "$root/python/requirements.txt"
  with_python=(-DACTIVEDISKS_PYTHON=ON -DPython_EXECUTABLE="$venv/bin/python"
    -DPython_INCLUDE_DIR="$(python_headers)")
}

# All that decides which nvcc is found. Loading a module changes it.
toolkit_in_sight() {
  command -v nvcc /usr/local/cuda/bin/nvcc || true
  echo "${CUDACXX:-} ${CUDAHOSTCXX:-} ${CUDA_HOME:-} ${CUDA_PATH:-} ${CUDA_ROOT:-}"
  command -v g++ || true
}

# build_targets "TARGET…" [CMAKE_OPTION…]. CMAKE_ARGS goes to CMake too. It is silent when all is up
# to date, and jobs that start together take turns.
# shellcheck disable=SC2086  # The targets and CMAKE_ARGS are lists of words.
build_targets() {
  local targets=$1 sight="$build/.toolkit-in-sight"
  shift
  require_cmake_and_ninja
  mkdir -p "$build"
  (
    if command -v flock >/dev/null; then flock 9 || true; fi
    if [[ ! -e $build/build.ninja || $# != 0 || -n ${CMAKE_ARGS:-} ||
      (-s $build/no-cuda.txt && $(toolkit_in_sight) != "$(cat "$sight" 2>/dev/null)") ]]; then
      quietly cmake -S "$root" --preset release "$@" ${CMAKE_ARGS:-}
      toolkit_in_sight >"$sight"
    fi
    [[ $(ninja -C "$build" -n $targets) == *"no work to do"* ]] && exit
    ninja -C "$build" -j "$(nproc)" $targets >&2
    cat "$build/no-cuda.txt" >&2
  ) 9>"$build/.build-lock"
}

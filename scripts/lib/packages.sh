# Finds what is missing, and installs it. As root that is apt's job. Anyone else gets Debian's
# packages unpacked in .deps/, and never a prompt for a password.

deps="$root/.deps"
venv="$root/.venv"

# Each line is a Debian package and how to tell that it is there: a command, a header, and so on.
build_needs=(
  "g++ command:${CXX:-c++}"
  "libcxxopts-dev header:cxxopts.hpp"
  "libfmt-dev header:fmt/format.h"
  "libhwy-dev header:hwy/highway.h"
  "libpng-dev header:png.h"
  "zlib1g-dev header:zlib.h"
  "librandom123-dev header:Random123/philox.h"
  "libtomlplusplus-dev header:toml++/toml.h"
  "libxxhash-dev header:xxhash.h"
  "nlohmann-json3-dev header:nlohmann/json.hpp"
)
test_needs=(
  "libboost-context-dev header:boost/context/detail/fcontext.hpp"
  "libgmock-dev header:gmock/gmock.h"
  "libgtest-dev header:gtest/gtest.h"
)
python_needs=("python3 command:python3" "python3-dev python:headers")

prepend() { export "$1=$2${!1:+:${!1}}"; }

use_unpacked() {
  [[ -d $deps/usr && :${CMAKE_PREFIX_PATH:-}: != *":$deps/usr:"* ]] || return 0
  prepend CMAKE_PREFIX_PATH "$deps/usr"
  prepend PATH "$deps/usr/bin"
  # Some headers name their part for this processor from here, as in <x86_64-linux-gnu/…>.
  prepend CPLUS_INCLUDE_PATH "$deps/usr/include"
  prepend LD_LIBRARY_PATH "$deps/usr/lib/$(uname -m)-linux-gnu"
}

# Prints the folder that has Python.h.
python_headers() {
  local folder
  folder=$(python3 -c 'import sysconfig; print(sysconfig.get_path("include"))' 2>/dev/null)
  for folder in "$folder" "$deps$folder"; do
    [[ -e $folder/Python.h ]] && echo "$folder" && return
  done
  return 1
}

is_present() {
  local name=${1#*:}
  case $1 in
    command:*) command -v "$name" >/dev/null ;;
    file:*) compgen -G "$name" >/dev/null || compgen -G "$deps$name" >/dev/null ;;
    python:headers) python_headers >/dev/null ;;
    header:*)
      local prefix prefixes
      IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}:${CONDA_PREFIX:-}:/usr/local:/usr"
      for prefix in "${prefixes[@]}"; do
        [[ -n $prefix && -e $prefix/include/$name ]] && return 0
      done
      printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$name" |
        "${CXX:-c++}" -E -x c++ - >/dev/null 2>&1 ;;
  esac
}

# Sets `missing` to the needs, among the arguments, that are not met.
find_missing() {
  missing=()
  local need
  for need in "$@"; do is_present "${need#* }" || missing+=("$need"); done
}

# An unpacked link may point at a library that the system has already, or into .deps by a full path.
mend_links() {
  local link target
  while IFS= read -r link; do
    target=$(readlink "$link")
    [[ $target == /* ]] || target=$(realpath -ms "$(dirname "${link#"$deps"}")/$target")
    if [[ -e $deps$target ]]; then
      ln -sfn "$deps$target" "$link"
    elif [[ -e $target ]]; then
      ln -sfn "$target" "$link"
    fi
  done < <(find "$deps" -xtype l)
}

# apt works out what else they need, with lists and a cache of our own.
unpack() {
  local apt=(apt-get -qq -o Debug::NoLocking=1 -o "Dir::State::Lists=$deps/apt/lists"
    -o "Dir::Cache=$deps/apt/cache") archive
  say "Unpacking $* in ${deps#"$root"/}"
  mkdir -p "$deps/apt/lists/partial" "$deps/apt/cache/archives/partial"
  # The system's hooks may try to clean up places that are not ours, which does no harm.
  "${apt[@]}" update 2> >(grep -v "^rm: " >&2) >&2 || return
  "${apt[@]}" install -y --download-only --no-install-recommends "$@" >&2 || return
  for archive in "$deps"/apt/cache/archives/*.deb; do
    dpkg -x "$archive" "$deps" && rm "$archive" || return
  done
  mend_links
  use_unpacked
}

apt_install() {
  command -v apt-get >/dev/null || return
  ((EUID == 0)) || { unpack "$@"; return; }
  say "Installing $*"
  apt-get update -qq >&2
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Installs the needs that are not met, or names them and exits.
require() {
  find_missing "$@"
  ((${#missing[@]} == 0)) && return
  apt_install "${missing[@]%% *}" && find_missing "$@"
  ((${#missing[@]} == 0)) && return
  say "These are missing, and apt cannot supply them here:"
  local need
  for need in "${missing[@]}"; do say "  ${need#*:} (in Debian, ${need%% *})"; done
  say "Do one of these:"
  say "  pip install the wheel, which needs none of them (see docs/installing.md);"
  say "  conda env create -f environment.yml && conda activate activedisks;"
  say "  load modules that have them, or add their folders to CMAKE_PREFIX_PATH."
  exit 1
}

# The same for what the program can do without, and only root can install. It is tried once.
offer() {
  [[ $EUID == 0 && ! -e $build/build.ninja ]] || return 0
  find_missing "$@"
  ((${#missing[@]} == 0)) || apt_install "${missing[@]%% *}" ||
    say "Building without ${missing[*]%% *}, which cannot be installed from here."
}

# make_venv FOLDER. Debian's Python comes without the pip that it would put there.
make_venv() {
  [[ -x $1/bin/pip ]] && return
  require "python3 command:python3"
  if python3 -c "import ensurepip" 2>/dev/null; then
    quietly python3 -m venv "$1"
    return
  fi
  local wheel="/usr/share/python-wheels/pip-*.whl"
  require "python3-pip-whl file:$wheel"
  wheel=$({ compgen -G "$deps$wheel" || compgen -G "$wheel"; } | tail -n 1)
  quietly python3 -m venv --without-pip "$1"
  quietly "$1/bin/python" "$wheel/pip" install --no-index "$wheel"
}

# Makes .venv hold the packages in a requirements file.
require_python() {
  local name=${1#"$root"/}
  local stamp="$venv/${name//\//-}.installed"
  cmp -s "$1" "$stamp" && return
  say "Installing the Python packages in $name"
  make_venv "$venv"
  quietly "$venv/bin/pip" install -r "$1"
  cp "$1" "$stamp"
}

# From PyPI, if the system's are missing or too old.
require_cmake_and_ninja() {
  local version
  version=$(cmake --version 2>/dev/null | grep -om1 '[0-9][0-9.]*' || echo 0)
  command -v ninja >/dev/null && sort -CV <<<"3.25"$'\n'"$version" && return
  require_python "$root/scripts/lib/build-tools.txt"
  prepend PATH "$venv/bin"
}

use_unpacked

# shellcheck shell=bash
# What the project's scripts share: finding the root, installing packages, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=${DSFM_BUILD_DIR:-$root/build}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
# For a new build folder. Unlike Make, Ninja compiles a library beside those that it depends on.
export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}

# Each need is "DEBIAN_PACKAGE:EVIDENCE". The evidence is a command, a header if it has a dot or a
# slash, or "python:MODULE". It is how the need is recognized on other systems.
build_needs=(
  g++:c++ cmake:cmake ninja-build:ninja
  libeigen3-dev:eigen3/Eigen/Core libfmt-dev:fmt/core.h libtbb-dev:oneapi/tbb.h
  libboost-graph-dev:boost/graph/adjacency_list.hpp libcli11-dev:CLI/CLI.hpp
  nlohmann-json3-dev:nlohmann/json.hpp zlib1g-dev:zlib.h libpng-dev:png.h libjpeg-dev:jpeglib.h
  libexpat1-dev:expat.h libtiff-dev:tiffio.h libnifti2-dev:nifti/nifti2_io.h libutf8proc-dev:utf8proc.h
)

# shellcheck disable=SC2034
{
  # Debian's own interpreter is the one that has its packages.
  python=$(PATH=/usr/bin:$PATH command -v python3 || echo /usr/bin/python3)
  module_needs=(python3-dev:python:sysconfig pybind11-dev:pybind11/pybind11.h python3-numpy:python:numpy)
  wheel_needs=("${module_needs[@]}" python3-{pip:python:pip,setuptools:python:setuptools,wheel:python:wheel})
  python_test_needs=("${module_needs[@]}" python3-{pytest:python:pytest,hypothesis:python:hypothesis}
    python3-{scipy:python:scipy,sklearn:python:sklearn,networkx:python:networkx,distributed:python:distributed}
    python3-{pandas:python:pandas,nibabel:python:nibabel,tifffile:python:tifffile})
  mpi_needs=(libopenmpi-dev:mpicxx openmpi-bin:mpirun)
  # These make CMake fail, where it would do without a library.
  with_all_libraries=(-DCMAKE_REQUIRE_FIND_PACKAGE_{EXPAT,JPEG,Nifti2,PNG,TBB,TIFF,Utf8proc,ZLIB}"=ON")
  # Each of these takes most of a minute when sanitized.
  slow_tests="random mixes|solves hundreds|reference engine agrees|manual's commands"
  slow_tests+="|random block programs are solved|dozens of blocks|however it is saved"
  with_python=(-DDSFM_BUILD_PYTHON=ON "-DPython_EXECUTABLE=$python")
}

is_debian() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

is_met() {
  local package=${1%%:*} evidence=${1#*:}
  if [[ $evidence != *[./:]* ]]; then
    command -v "$evidence" >/dev/null
  elif is_debian; then
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]]
  elif [[ $evidence == python:* ]]; then
    "$python" -c "import ${evidence#python:}" &>/dev/null
  else
    printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$evidence" | c++ -E -x c++ - &>/dev/null
  fi
}

# Installs what a build needs, and the given needs too.
install_missing() {
  local need missing=() as_root=()
  for need in "${build_needs[@]}" "$@"; do
    is_met "$need" || missing+=("${need%%:*}")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then as_root=(sudo); fi
  if ! is_debian || { ((EUID != 0)) && ! command -v sudo >/dev/null; }; then
    echo "Please install these first (Debian's names): ${missing[*]}" >&2
    return 1
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# build_target "TARGET..." [CMAKE_OPTION...]
build_target() {
  cmake -S "$root" -B "$build" --log-level=WARNING "${@:2}" >&2
  local targets
  read -ra targets <<<"$1"
  cmake --build "$build" --parallel "$jobs" --target "${targets[@]}" >&2
}

# configure_clang NAME FLAGS [CMAKE_OPTION...] Sets $build to a Clang build folder of its own.
configure_clang() {
  install_missing doctest-dev:doctest/doctest.h clang:clang++
  build=$build-$1
  cmake -S "$root" -B "$build" --log-level=WARNING -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_CXX_FLAGS="$2" -DDSFM_WARNINGS_AS_ERRORS=ON "${@:3}" >&2
}

# build_sanitized address|thread TARGET
build_sanitized() {
  local flags="-fsanitize=address,undefined -fno-sanitize-recover=all" options=(-DDSFM_BUILD_FUZZERS=ON)
  # The thread sanitizer cannot see the synchronization inside a prebuilt TBB.
  if [[ $1 == thread ]]; then flags=-fsanitize=thread options=(-DCMAKE_DISABLE_FIND_PACKAGE_TBB=ON); fi
  # The tests of what a shared library hides link its objects too, and so define its names twice.
  export ASAN_OPTIONS=detect_odr_violation=0
  install_missing libclang-rt-dev:sanitizer/asan_interface.h
  configure_clang "$1" "-O1 -gline-tables-only $flags" "${options[@]}" -DBUILD_SHARED_LIBS=ON
  cmake --build "$build" --parallel "$jobs" --target "$2" >&2
}

#!/usr/bin/env bash
# Drives CMake for Makefile.cluster, whose variables arrive in the environment.
#
# Usage: jobs/build.sh build|install
set -euo pipefail

source_folder=$(cd -- "$(dirname -- "$0")/.." && pwd)
build=$(realpath -m -- "${BUILD:-$source_folder/build-cluster}")
prefix=$(realpath -m -- "${PREFIX:-$HOME/.local}")

refuse() {
  echo "efce: $1" >&2
  exit 2
}

for folder in "$source_folder" "$build" "$prefix"; do
  [[ $folder != *[\"\$\;\\\#]* ]] ||
    refuse "CMake cannot build with any of \" \$ ; \\ # in a folder's name: $folder"
done
[[ -f $source_folder/CMakeLists.txt ]] ||
  refuse "this Makefile.cluster is an installed one, which only submits: build from a checkout"
wrapper=$(command -v -- "${MPICXX:-mpicxx}") ||
  refuse "there is no ${MPICXX:-mpicxx}: load the site's MPI module, or set MPICXX"

options=(-DCMAKE_BUILD_TYPE=Release -DMPI_CXX_COMPILER="$wrapper" -DCMAKE_PREFIX_PATH="$prefix"
  -DCMAKE_INSTALL_PREFIX="$prefix")
[[ -z ${HDF5_ROOT:-} ]] || options+=(-DHDF5_ROOT="$HDF5_ROOT")
read -ra more <<<"${CMAKE_ARGS:-}"

cmake -S "$source_folder" -B "$build" "${options[@]}" "${more[@]}"
cmake --build "$build" --parallel "${BUILD_JOBS:-4}"
if [[ $1 == install ]]; then cmake --install "$build"; fi

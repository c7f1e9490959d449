# What the set-up scripts share. Sourcing this moves to the top of the checkout.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

build=$(realpath -m "${BUILD_DIR:-build}")

# As a variable, the generator applies to new build folders only, so one made by hand still works.
export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
# Open MPI refuses root, and more ranks than cores, unless it is told otherwise.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1
# Open MPI 5 reads this in the place of the variable above.
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe

# Configures and builds the checkout with these CMake options, and then those in $CMAKE_OPTIONS.
build_efce() {
  local options
  read -ra options <<<"${CMAKE_OPTIONS:-}"
  cmake -S . -B "$build" --log-level=WARNING "$@" "${options[@]}"
  cmake --build "$build"
}

# The scripts share this file. Sourcing it moves to the top of the checkout.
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

# Configures the checkout with these CMake options, and then those in $CMAKE_OPTIONS.
configure_efce() {
  local options
  read -ra options <<<"${CMAKE_OPTIONS:-}"
  cmake -S . -B "$build" --log-level=WARNING "$@" "${options[@]}"
}

build_efce() {
  configure_efce "$@"
  cmake --build "$build"
}

# Gives the builds of later scripts warnings as errors, and one compiler cache. The Python package's
# builds then find the library in it, as they have the same compiler, the same options and a build
# folder of the same depth as build/release.
share_strict_builds() {
  export CCACHE_DIR=$build/ccache CCACHE_BASEDIR=$build
  export CMAKE_ARGS="-DEFCE_WERROR=ON -DEFCE_UNITY=ON"
  CMAKE_ARGS+=" -DCMAKE_CXX_COMPILER=c++ -DCMAKE_CXX_COMPILER_LAUNCHER=ccache"
}

# Runs a script in build/release with the options of share_strict_builds.
in_release() { BUILD_DIR=$build/release CMAKE_OPTIONS="$CMAKE_ARGS -DEFCE_BENCH=ON" "$@"; }

# The public games are other people's files, so a machine may have none. Their test fails if they
# are expected, which they are once EFCE_PUBLIC_GAMES is set or ../shared exists. Elsewhere this says
# what is left out, and puts the arguments that tell ctest into `available`.
choose_available_tests() {
  available=()
  [[ -z ${EFCE_PUBLIC_GAMES:-} && ! -e ../shared ]] || return 0
  echo "NOT RUN: system.public_games_test, as there is no EFCE_PUBLIC_GAMES and no ../shared." >&2
  # shellcheck disable=SC2034 # The caller reads it.
  available=(--exclude-regex public_games)
}

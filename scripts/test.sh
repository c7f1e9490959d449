#!/usr/bin/env bash
# Does what quickstart.sh does, then builds the tests and runs them.
#
# Usage: scripts/test.sh [CTEST_ARGUMENT...]     such as -R solvers, or -LE cluster
#
# BUILD_DIR names another build folder, and CMAKE_OPTIONS adds options for CMake.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

scripts/packages.sh build test
scripts/quickstart.sh
build_efce -DEFCE_TESTS=ON
ctest --test-dir "$build" --output-on-failure --no-tests=error --parallel "$(nproc)" "$@"

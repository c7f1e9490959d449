#!/usr/bin/env bash
# Builds in build/sanitize with the address and undefined-behaviour sanitizers, and runs the tests.
#
# Usage: scripts/sanitize.sh [CTEST_ARGUMENT...]
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

scripts/packages.sh build test
build+=/sanitize
export UBSAN_OPTIONS=print_stacktrace=1

build_efce --preset sanitize
ctest --test-dir "$build" --output-on-failure --no-tests=error --parallel "$(nproc)" "$@"

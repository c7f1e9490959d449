#!/usr/bin/env bash
# Builds with sanitizers, and runs tests under them.
#
# Usage: scripts/sanitize.sh address|quick|threads [CTEST_ARGUMENT...]
#
#   address   runs every suite under the address and undefined-behaviour sanitizers.
#   quick     builds only the program with those, and runs its short tests.
#   threads   runs the worker pool, the dispatcher, the thread team and online play under ThreadSanitizer.
#
# The builds go to build/sanitize and build/sanitize-threads.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

preset=sanitize
level=-O1
case ${1:-} in
address)
  targets=(all)
  suites=(.)
  ;;
quick)
  targets=(efce)
  # Compiling takes far longer than these tests do.
  level=-Og
  suites=(system.{chance,check,concepts,format,readers}_test)
  ;;
threads)
  preset=sanitize-threads
  targets=(efce solvers_tests pipeline_tests)
  suites=(thread_team scheduling pipeline.online_test cluster.threads_test)
  ;;
*)
  echo "usage: $0 address|quick|threads [CTEST_ARGUMENT...]" >&2
  exit 2
  ;;
esac

scripts/packages.sh build test
build+=/$preset
export UBSAN_OPTIONS=print_stacktrace=1
configure_efce --preset "$preset" -DEFCE_SANITIZE_LEVEL=$level
cmake --build "$build" --target "${targets[@]}"

for suite in "${suites[@]}"; do
  if [[ $(ctest --test-dir "$build" --show-only --tests-regex "$suite") == *"Total Tests: 0"* ]]; then
    echo "No test is named like $suite." >&2
    exit 1
  fi
done
# The tests of the program wait for much of their time, so one more runs than there are cores.
ctest --test-dir "$build" --output-on-failure --no-tests=error --parallel $(($(nproc) + 1)) \
  --tests-regex "$(IFS='|' && echo "${suites[*]}")" "${@:2}"

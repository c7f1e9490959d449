#!/usr/bin/env bash
# Runs the checks that are too slow for .ci/run. It goes on after one fails, and sums up at the end.
# It needs root, and it uses again what .ci/run has built.
#
# Usage: scripts/check-slow.sh [CHECK...]
#
# The checks are includes, threads, slurm, package, python-mpi, conda and address. By default all run.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

# With this set, a test that lacks something fails and is not skipped.
export CI=true
all=(includes threads slurm package python-mpi conda address)

run_check() {
  case $1 in
  includes) scripts/lint.sh includes ;;
  threads) scripts/sanitize.sh threads ;;
  slurm) (share_strict_builds && in_release scripts/test.sh --label-regex slurm) ;;
  package) (share_strict_builds && in_release scripts/check-package.sh) ;;
  python-mpi) (share_strict_builds && scripts/check-python.sh mpi) ;;
  conda) scripts/check-conda.sh ;;
  address) choose_available_tests && scripts/sanitize.sh address "${available[@]}" ;;
  esac
}

checks=("$@")
((${#checks[@]})) || checks=("${all[@]}")
for check in "${checks[@]}"; do
  if ! printf '%s\n' "${all[@]}" | grep -qxF -e "$check"; then
    echo "$check is not a check. The checks are: ${all[*]}" >&2
    exit 2
  fi
done

scripts/packages.sh cache
summary=()
failures=0
for check in "${checks[@]}"; do
  echo "=== $check"
  start=$SECONDS
  outcome=passed
  run_check "$check" || outcome=FAILED failures=$((failures + 1))
  summary+=("$(printf '%-12s%s in %d s' "$check" "$outcome" $((SECONDS - start)))")
done

printf '%s\n' "=== The checks took $SECONDS s" "${summary[@]}"
echo "$((${#checks[@]} - failures)) passed, $failures failed"
((failures == 0))

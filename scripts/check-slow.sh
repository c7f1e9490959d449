#!/usr/bin/env bash
# Runs the checks that are too slow for .ci/run. It goes on after one fails, and sums up at the end.
# It needs root, and it uses again what .ci/run has built.
#
# Usage: scripts/check-slow.sh [CHECK...]
#
# The checks are includes, threads, slurm, package, python-git, conda and address. By default all run.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

# With this set, a test that lacks something fails and is not skipped.
export CI=true
all=(includes threads slurm package python-git conda address)

run_check() {
  case $1 in
  includes) nice -n 19 scripts/lint.sh includes ;;
  threads) scripts/sanitize.sh threads ;;
  slurm) (share_strict_builds && in_release scripts/test.sh --label-regex slurm) ;;
  package) (share_strict_builds && in_release scripts/check-package.sh) ;;
  python-git) (share_strict_builds && scripts/check-python.sh git) ;;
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

scripts/packages.sh build test lint python package cache
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

record() {
  local start=$SECONDS outcome=passed
  echo "=== $1"
  run_check "$1" || outcome=FAILED
  printf '%-12s%s in %d s\n' "$1" $outcome $((SECONDS - start)) >>"$scratch/summary"
}

: >"$scratch/log"
for check in "${checks[@]}"; do
  if [[ $check == includes ]]; then
    # This check takes the cores that the others leave idle.
    record includes >>"$scratch/log" 2>&1 &
  else
    record "$check"
  fi
done
wait
cat "$scratch/log"

echo "=== The checks took $SECONDS s"
cat "$scratch/summary"
passed=$(grep -c passed "$scratch/summary" || true)
echo "$passed passed, $((${#checks[@]} - passed)) failed"
((passed == ${#checks[@]}))

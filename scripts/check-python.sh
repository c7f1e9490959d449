#!/usr/bin/env bash
# Installs the Python package into a new environment and tests it there, away from the checkout.
#
# Usage: scripts/check-python.sh wheel|git
#
#   wheel   tests the wheel, which carries its libraries and has no MPI.
#   git     installs the last commit from a git URL, with MPI, and tests that.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

if [[ $# != 1 || ! $1 =~ ^(wheel|git)$ ]]; then
  echo "usage: $0 wheel|git" >&2
  exit 2
fi

checkout=$PWD
scripts/packages.sh build python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
# The tests import little of what they install, so Python compiles each module when it is first used.
export PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONPYCACHEPREFIX=$scratch/bytecode
unset PYTHONDONTWRITEBYTECODE

install_into() {
  [[ -d $1 ]] || "${PYTHON:-/usr/bin/python3}" -m venv "$1"
  "$1/bin/pip" install --quiet --no-compile "${@:2}"
}

test_in() {
  install_into "$1" -r "$checkout/tests/python/requirements.txt"
  "$1/bin/pytest" --quiet -rfEs -p no:cacheprovider "$checkout/tests/python" "${@:2}"
}

check_wheel() {
  BUILD_DIR=$build "$checkout/scripts/build-wheel.sh"
  echo "The wheel, with nothing but its own dependencies"
  install_into wheel "$build"/wheel/efce-*.whl
  wheel/bin/efce init
  wheel/bin/efce run job.yaml --json | grep '"fully_safe": true'
  wheel/bin/python -c 'import efce; assert abs(efce.run("job.yaml").welfare + 0.84375) < 1e-3'
  # Every Linux system has these, and the wheel must bring all others.
  system='/(ld-linux[^/]*|lib(c|m|z|gcc_s|stdc\+\+|resolv|pthread|dl|rt))\.so'
  if ldd wheel/lib/*/site-packages/efce/{_core*.so,bin/efce} | grep '=>' | grep -Ev "efce\.libs/|$system"; then
    echo "The wheel needs the libraries above from the system." >&2
    exit 1
  fi
  test_in wheel
}

check_git() {
  EFCE_MPI=ON install_into source "git+file://$checkout"
  source/bin/python -c 'import efce; assert efce.HAS_MPI'
  test_in source
}

"check_$1"
echo "The Python package works"

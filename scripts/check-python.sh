#!/usr/bin/env bash
# Installs the Python package into new environments and tests it there, away from the checkout: as
# the wheel that carries its libraries, and from its source with MPI.
#
# Usage: scripts/check-python.sh
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

checkout=$PWD
scripts/build-wheel.sh
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1
install_into() { "${PYTHON:-/usr/bin/python3}" -m venv "$1" && "$1/bin/pip" install --quiet "${@:2}"; }
test_in() { "$1/bin/pytest" --quiet -p no:cacheprovider "$checkout/tests/python" "${@:2}"; }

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
wheel/bin/pip install --quiet -r "$checkout/tests/python/requirements.txt"
test_in wheel

echo "From the checkout, with MPI"
# In the wheel's build folder, as compiling the library is most of this script's time.
EFCE_MPI=ON install_into source pytest "$checkout" --config-settings build-dir="$build/python"
source/bin/python -c 'import efce; assert efce.HAS_MPI'
test_in source -k ranks
echo "The Python package works"

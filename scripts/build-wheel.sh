#!/usr/bin/env bash
# Builds a wheel without MPI that carries its libraries, so that it needs nothing but Python. It
# suits the Linux systems whose C and C++ libraries are no older than this one's.
#
# Usage: scripts/build-wheel.sh     writes build/wheel/efce-*.whl
#
# PYTHON names the interpreter that the wheel is for: by default, Debian's.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

scripts/packages.sh build python
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"${PYTHON:-/usr/bin/python3}" -m venv "$work/tools"
export PATH=$work/tools/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet auditwheel nanobind patchelf wheel

EFCE_MPI=OFF pip wheel --quiet --no-deps --wheel-dir "$work/plain" \
  --config-settings build-dir="$build/python" .
auditwheel repair --wheel-dir "$work/repaired" "$work"/plain/*.whl 2>"$work/log" ||
  { cat "$work/log" >&2 && exit 1; }
wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl >/dev/null
python scripts/wheel_licences.py python/bundled-libraries.txt "$work"/unpacked/efce-*

rm -rf "$build/wheel"
mkdir -p "$build/wheel"
wheel pack --dest-dir "$build/wheel" "$work"/unpacked/efce-*

#!/usr/bin/env bash
# Installs those Debian 12 packages of the named groups that are missing, as root or through sudo.
#
# Usage: scripts/packages.sh GROUP...
set -euo pipefail

declare -A groups=(
  [build]="g++ cmake make ninja-build pkg-config libopenmpi-dev openmpi-bin libhdf5-dev libfmt-dev
    libyaml-cpp-dev nlohmann-json3-dev libcli11-dev libhwy-dev coinor-libclp-dev libxxhash-dev
    libboost-dev"
  [test]="libboost-test-dev python3 python3-h5py hdf5-tools glpk-utils chromium git procps
    slurmctld slurmd slurm-client munge iproute2"
  [lint]="clang-format clang-tidy shellcheck python3-venv libboost-test-dev git"
  [python]="python3-dev python3-venv git"
  [package]="dpkg-dev file git"
  [cache]="ccache"
  [bench]="python3-h5py python3-matplotlib python3-venv coinor-clp time"
)

wanted=()
for group in "${@:-}"; do
  if [[ -z $group || ! -v groups[$group] ]]; then
    echo "usage: $0 GROUP...     the groups are: ${!groups[*]}" >&2
    exit 2
  fi
  read -ra packages <<<"${groups[$group]//$'\n'/}"
  wanted+=("${packages[@]}")
done

if ! command -v apt-get >/dev/null; then
  echo "There is no apt-get here. Going on as if this system had: ${wanted[*]}" >&2
  exit 0
fi

missing=()
for package in "${wanted[@]}"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null || true)
  grep -qx installed <<<"$status" || missing+=("$package")
done
((${#missing[@]})) || exit 0

echo "Installing ${missing[*]}"
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
((EUID == 0)) || apt=(sudo "${apt[@]}")
"${apt[@]}" update
"${apt[@]}" install --yes --no-install-recommends "${missing[@]}"

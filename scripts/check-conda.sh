#!/usr/bin/env bash
# Builds efce without root in the conda-forge environment of environment.yml, with MPICH, parallel
# HDF5 and current libraries, and runs a job of several seconds on two ranks.
#
# Usage: scripts/check-conda.sh     with micromamba, mamba or conda on PATH
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

conda=$(command -v micromamba || command -v mamba || command -v conda) || {
  echo "There is no micromamba, mamba or conda: docs/install.md says where to get one." >&2
  exit 2
}
home=$build/conda
prefix=$home/environment
[[ -d $prefix ]] || "$conda" env create --yes --quiet --prefix "$prefix" --file environment.yml
inside() { "$conda" run --prefix "$prefix" "$@"; }

inside cmake -S . -B "$home/build" --log-level=WARNING -DCMAKE_INSTALL_PREFIX="$prefix"
inside cmake --build "$home/build"
inside cmake --install "$home/build" >/dev/null

# Heartbeats begin after a second, and MPICH fails at the end if any message is left unreceived.
run=(mpirun -np 2 efce run jobs/battleship-6.yaml --output "$home/run" --threads 1 --quiet
  --set blueprint.kind=jittered)
code=0
inside "${run[@]}" --fresh --max-time 0:02 || code=$?
((code == 3 || code == 0))
inside "${run[@]}" --json | grep '"fully_safe": true'
grep -q '"ranks": 2' "$home"/run/log/*.json

#!/usr/bin/env bash
# Installs what is missing on Debian 12, builds build/efce, and runs a small job on two MPI ranks.
#
# BUILD_DIR names another build folder, and CMAKE_OPTIONS adds options for CMake.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

scripts/packages.sh build
build_efce -DCMAKE_BUILD_TYPE=Release
mpirun -np 2 --bind-to none "$build/efce" run jobs/battleship-5.yaml

#!/usr/bin/env bash
# Makes the .deb, installs it, uses it as a newcomer would, and removes it. Needs root or sudo.
#
# The FetchContent check clones the checkout, so it sees only what is committed.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

as_root() { if ((EUID == 0)); then "$@"; else sudo --preserve-env "$@"; fi; }

if dpkg-query --show --showformat='${db:Status-Status}' efce 2>/dev/null | grep -qx installed; then
  echo "The package efce is installed, and this check would remove it. Remove it first." >&2
  exit 2
fi

checkout=$PWD
scratch=$(mktemp -d)
clean_up() {
  as_root dpkg --purge efce
  as_root rm -rf "$scratch"
}

# Runs a command in a mount namespace of its own, where the checkout and the build folder are empty.
without_checkout() {
  # shellcheck disable=SC2016
  as_root unshare --mount sh -ec 'mount -t tmpfs none "$1"; mount -t tmpfs none "$2"; shift 2; "$@"' \
    sh "$build" "$checkout" "$@"
}

# Builds the installed example into the folder $1 with the arguments after $2 as CMake options,
# and runs it both as a library's user and as the whole command on $2 ranks.
check_example() {
  local folder=$1 ranks=$2 status=0 example=/usr/share/efce/examples/custom_game
  shift 2
  "${wrapper[@]}" cmake -S $example -B "$folder" --log-level=WARNING "$@"
  "${wrapper[@]}" cmake --build "$folder" --target refine_inspection efce_inspection in_memory
  "${wrapper[@]}" "$folder/refine_inspection" $example/job.yaml | grep "fully safe"
  "${wrapper[@]}" "$folder/in_memory" | grep "fully safe"
  "${wrapper[@]}" mpirun -np "$ranks" "$folder/efce_inspection" run $example/job.yaml --fresh --json |
    grep '"fully_safe": true'
  "${wrapper[@]}" "$folder/efce_inspection" check-game $example/job.yaml
  # The library's errors must reach the caller's handler.
  "${wrapper[@]}" "$folder/refine_inspection" missing.yaml || status=$?
  ((status == 2))
}

scripts/packages.sh build package
trap clean_up EXIT
build_efce -DEFCE_INSTALL=ON
cpack --config "$build/CPackConfig.cmake" -B "$scratch"
cd "$scratch"
dpkg-deb --field efce_*.deb Depends | grep openmpi-bin
as_root dpkg --install efce_*.deb

echo "The installed program"
without_checkout mpirun -np 2 /usr/bin/efce run /usr/share/efce/jobs/battleship-5.yaml --json |
  grep '"fully_safe": true'
bash -c 'source /usr/share/bash-completion/completions/efce && complete -p efce'
without_checkout make -f /usr/share/efce/Makefile.cluster help | grep submit-array
[[ -x /usr/share/efce/jobs/submit.sh && -x /usr/share/efce/jobs/efce.sbatch ]]

echo "The example, through find_package"
wrapper=(without_checkout)
check_example found 2

echo "The example, through FetchContent and without MPI"
wrapper=(as_root)
# Without optimisation, as compiling the library is most of this script's time.
check_example fetched 1 -DEFCE_REPOSITORY="file://$checkout" -DCMAKE_BUILD_TYPE=None \
  -DEFCE_TAG="$(git -C "$checkout" rev-parse HEAD)" -DEFCE_MPI=OFF \
  -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
[[ $(ldd fetched/efce_inspection) != *libmpi* ]]
as_root mpirun -np 2 fetched/efce_inspection run /usr/share/efce/jobs/battleship-5.yaml --dry-run 2>&1 |
  grep "built without MPI"
echo "The package works"

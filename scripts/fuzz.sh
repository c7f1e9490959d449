#!/usr/bin/env bash
# Fuzzes the job, .efg, .nfg and CSV readers with libFuzzer, under the address and
# undefined-behaviour sanitizers. Needs clang and its runtime (Debian: clang, libclang-rt-dev).
#
# Usage: scripts/fuzz.sh [SECONDS [TARGET...]]     by default 60 seconds each of job, efg, nfg and csv
#
# Programs, corpora and failing inputs go to $FUZZ_DIR, by default build-fuzz/. Run a program on a
# failing input to see the failure again.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-60}
targets=("${@:2}")
((${#targets[@]})) || targets=(job efg nfg csv)
folder=${FUZZ_DIR:-build-fuzz}
compile=("${CXX:-clang++}" -std=c++20 -O1 -gline-tables-only -I. -Iinclude -D_GLIBCXX_ASSERTIONS
  "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all)

objects=()
for source in io/{text,job,efg,nfg}/*.cpp io/json/json.cpp io/files/hash.cpp \
  io/csv/{reader,behaviour,plan}.cpp base/stop_point.cpp \
  model/game/{battleship,sheriff,goofspiel,kuhn,trade,chance,registry,catalog}.cpp; do
  object=$folder/objects/${source%.cpp}.o
  objects+=("$object")
  mkdir -p "$(dirname "$object")"
  if [[ ! -e $object || $source -nt $object ||
    -n $(find include base io model -name '*.hpp' -newer "$object") ]]; then
    "${compile[@]}" -c "$source" -o "$object"
  fi
done

for target in "${targets[@]}"; do
  "${compile[@]}" "tests/fuzz/${target}_fuzz.cpp" "${objects[@]}" -lfmt -lyaml-cpp -lxxhash \
    -o "$folder/$target"
  mkdir -p "$folder/corpus/$target"
  "$folder/$target" -max_total_time="$seconds" -timeout=10 -verbosity=0 -print_funcs=0 \
    -print_final_stats=1 -artifact_prefix="$folder/$target-" \
    "$folder/corpus/$target" "tests/fuzz/seeds/$target"
done

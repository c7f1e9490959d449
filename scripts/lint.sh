#!/usr/bin/env bash
# Checks the form of every C++, shell and Python file that git does not ignore.
#
# Usage: scripts/lint.sh [CHECK...]     by default: format shell python tidy
#
# The further check `includes` shows that each C++ file compiles alone.
# The tools from PyPI and clang-tidy's compile commands go to build/lint.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

tools=$build/lint/venv/bin

install_tools() {
  scripts/packages.sh build lint python
  [[ -x $tools/pip ]] || /usr/bin/python3 -m venv "$build/lint/venv"
  "$tools/pip" install --quiet --disable-pip-version-check -r scripts/lint-requirements.txt
}

files() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

check_format() { files '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror; }

check_shell() { files '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck --external-sources; }

check_python() {
  local status=0
  files '*.py' '*.pyi' '*.ipynb' | xargs -0 "$tools/ruff" check --no-cache || status=1
  files '*.py' '*.pyi' '*.ipynb' | xargs -0 "$tools/ruff" format --no-cache --check || status=1
  files '*.py' '*.pyi' ':!tests/' | xargs -0 "$tools/mypy" --cache-dir "$build/lint/mypy" || status=1
  return $status
}

# The checks are those that .clang-tidy means to Debian's clang-tidy, as editors show them, less the
# slow static analyser and one that newer releases have renamed.
tidy_checks() {
  clang-tidy --list-checks | awk '/^ / && !/clang-analyzer|faster-string-find/ { printf ",%s", $1 }'
}

# Usage: run_tidy joined|alone CHECKS
#
# A file that is in no target gets the flags of a neighbour. clang-tidy has no omp.h, so it borrows
# the compiler's.
run_tidy() {
  cmake -S . -B "$build/lint/commands" -DEFCE_TESTS=ON -DEFCE_BENCH=ON -DEFCE_UNITY=OFF \
    -DEFCE_BINDINGS=ON -DPython_EXECUTABLE="$tools/python" >/dev/null || return
  files '*.cpp' | "$tools/python" scripts/tidy.py "$1" "$tools/clang-tidy" --quiet \
    -p "$build/lint/commands" --checks="-*$2" --extra-arg=-Wno-unknown-warning-option \
    --extra-arg="-idirafter$(g++ -print-file-name=include)"
}

# The check that is left out takes the namespaces of two files in one text for nested ones.
check_tidy() { run_tidy joined "$(tidy_checks),-modernize-concat-nested-namespaces"; }

# In one text, a file could lean on the includes of another, or use its declarations.
check_includes() {
  run_tidy alone ,misc-unused-using-decls,misc-unused-alias-decls,modernize-concat-nested-namespaces
}

checks=("$@")
((${#checks[@]})) || checks=(format shell python tidy)
for check in "${checks[@]}"; do
  if ! declare -F "check_$check" >/dev/null; then
    echo "$check is not a check: they are format, shell, python, tidy and includes" >&2
    exit 2
  fi
done

install_tools
failed=()
for check in "${checks[@]}"; do
  echo "Checking $check"
  "check_$check" || failed+=("$check")
done
if ((${#failed[@]})); then
  echo "Failed: ${failed[*]}" >&2
  exit 1
fi

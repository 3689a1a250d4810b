#!/usr/bin/env bash
# Runs clang-tidy on one file. A file that the host does not build, such as firmware, takes its
# flags from the nearest compile_flags.txt above it: one flag a line, paths relative to that file.
set -euo pipefail

database=$(dirname "$1")
while [[ $database != . && $database != / && ! -f $database/compile_flags.txt ]]; do
    database=$(dirname "$database")
done
if [[ ! -f $database/compile_flags.txt ]]; then
    database=build/lint-clang
fi

if ! findings=$(clang-tidy --quiet -p "$database" "$1" 2>&1); then
    grep -Ev '^[0-9]+ warnings? generated' <<<"$findings"
    exit 1
fi

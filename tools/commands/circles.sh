# shellcheck shell=bash
# Fail on a circle of calls between the library's files: that one check of lint, in a few seconds.

need_packages python3 gcc libc6-dev
mapfile -t sources < <(find src -name '*.c' | sort)
"$PYTHON" tools/lint/circles.py "${sources[@]}"

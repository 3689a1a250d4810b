# shellcheck shell=bash
# Build with ASan and UBSan and run the tests. Arguments go to ctest, as in -R unit.

need_listed_packages tests/packages/*.txt
build debug
ctest --preset debug --parallel "$JOBS" "$@"

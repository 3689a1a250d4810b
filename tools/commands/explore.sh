# shellcheck shell=bash
# Try every short sequence of events against the safety rules: [EVENTS more than in CI] [TARGET...].

extra_depth=0
if [[ ${1:-} =~ ^-?[0-9]+$ ]]; then
    extra_depth=$1
    shift
fi
need_listed_packages tests/packages/*.txt
configure release -B build/explore -DMOVIFB_BUILD_TESTS=ON -DCMAKE_C_FLAGS_RELEASE=-O2
quietly cmake --build build/explore --parallel "$JOBS" --target explorer
explorer=build/explore/tests/explorer/explorer
if (($# == 0)); then
    mapfile -t targets < <($explorer list)
    set -- "${targets[@]}"
fi
printf '%s\n' "$@" | xargs -P "$JOBS" -I TARGET $explorer search TARGET "$extra_depth" | cat ||
    die "the search failed; to follow a sequence, run: $explorer replay TARGET 'EVENT, EVENT'"

# shellcheck shell=bash
# Fuzz with AFL++, ASan and UBSan: [SECONDS for each harness, by default 300] [HARNESS...].

seconds=300
if [[ ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    seconds=$1
    shift
fi
mapfile -t harnesses < <(basename -a fuzz/corpus/*)
for name; do
    [[ " ${harnesses[*]} " == *" $name "* ]] || die "no harness '$name'; there are: ${harnesses[*]}"
done
if (($# > 0)); then
    harnesses=("$@")
fi

need_packages afl++ clang libclang-rt-dev libcmocka-dev libc6-dev cmake ninja-build pkgconf
echo "dev: building in build/fuzz" >&2
# AFL++ would otherwise add -O3 and unroll loops, which doubles the build's time.
export AFL_QUIET=1 AFL_DONT_OPTIMIZE=1
quietly cmake -S . -B build/fuzz -G Ninja -DCMAKE_C_COMPILER=afl-clang-fast -DMOVIFB_BUILD_TESTS=ON \
    -DCMAKE_C_FLAGS="-O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all"
quietly cmake --build build/fuzz --parallel "$JOBS" --target movifb-fuzz

# Runs one harness, and fails if it has findings or could not run.
fuzz_one() {
    local name=$1 program=build/fuzz/movifb-fuzz run=build/fuzz/runs/$1 input findings
    rm -rf "$run"
    mkdir -p "$run/seeds"
    for input in "fuzz/corpus/$name"/*; do
        "$program" pack "$name" "$input" >"$run/seeds/$(basename "$input" .steps)" || return 1
    done
    # AFL++ skips a seed that crashes, so the seeds are replayed first.
    if ! "$program" corpus "$name" "$run"/seeds/* >"$run/log" 2>&1 ||
        ! AFL_NO_UI=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_FAST_CAL=1 AFL_HANG_TMOUT=20000 \
            AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 afl-fuzz -i "$run/seeds" -o "$run" -V "$2" \
            -t 5000 -G 2048 -- "$program" afl "$name" >"$run/log" 2>&1; then
        tail -n 20 "$run/log"
        echo "fuzz: $name failed; see $run/log"
        return 1
    fi
    mapfile -t findings < <(find "$run"/default/{crashes,hangs} -name 'id*')
    awk -v name="$name" -v findings=${#findings[@]} '{ stats[$1] = $3 } END {
        printf "fuzz: %-14s %9d executions, %5d edges, %d findings\n", name,
            stats["execs_done"], stats["edges_found"], findings }' "$run/default/fuzzer_stats"
    for input in "${findings[@]:0:3}"; do
        echo "  $program replay $name '$input'"
    done
    ((${#findings[@]} == 0))
}

export -f fuzz_one
# shellcheck disable=SC2016
printf '%s\n' "${harnesses[@]}" | xargs -P "$JOBS" -I {} bash -c 'fuzz_one "$@"' _ {} "$seconds" ||
    die "fuzzing failed"

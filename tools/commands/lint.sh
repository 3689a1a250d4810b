# shellcheck shell=bash
# Check format, static analysis, strict builds and the library's rules; or only the files named.

need_listed_packages tools/lint/packages/*.txt tests/packages/*.txt

if (($# > 0)); then
    roots=("$@")
else
    roots=(.)
fi
listing=$(find "${roots[@]}" \( -name .git -o -name build -o -name node_modules \) -prune \
    -o -type f -print | sed "s|^$PWD/||; s|^\./||" | sort)
failed=()

files_like() {
    grep -E "$1" <<<"$listing" || true
}

# check NAME PATTERN COMMAND...: runs the command on the files that match, if there are any.
check() {
    local files started=$SECONDS
    mapfile -t files < <(files_like "$2")
    if ((${#files[@]} > 0)); then
        "${@:3}" "${files[@]}" || failed+=("$1")
        echo "lint: $1, ${#files[@]} files, $((SECONDS - started)) s"
    fi
}

in_parallel() {
    printf '%s\0' "${@:2}" | xargs -0 -n 1 -P "$JOBS" "$1"
}

# Scripts in different folders may share a module name, so each folder is a run of its own.
check_types() {
    local folder status=0
    while read -r folder; do
        mypy --no-error-summary "$folder"/*.py || status=1
    done < <(dirname "$@" | grep -Ev '^tests(/|$)' | sort -u)
    return $status
}

check_scripts() {
    local folder=$PWD/build/eslint
    command -v npm >/dev/null || need_packages nodejs npm libnode-dev
    need_npm_packages tools/lint/js "$folder"
    NODE_PATH=$folder/node_modules "$folder/node_modules/.bin/eslint" --max-warnings 0 \
        --config tools/lint/js/eslint.config.js "$@"
}

# strict_build COMPILER: builds everything that is configured, with every warning an error.
strict_build() {
    local started=$SECONDS
    (quietly cmake --build "build/lint-$1" --parallel "$JOBS" -- --quiet -k 0) || failed+=("$1")
    echo "lint: strict build with $1, $((SECONDS - started)) s"
}

# ./dev test builds the tests with gcc. Here gcc optimises, which lets it warn of more.
configure_strict() {
    quietly cmake -S . -B "build/lint-$1" -G Ninja -DCMAKE_C_COMPILER="$1" -DMOVIFB_STRICT=ON \
        -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${@:2}"
}

configure_strict clang -DMOVIFB_BUILD_TESTS=ON
check clang-format '\.(c|h|cpp)$' clang-format --dry-run --Werror
check shellcheck '\.sh$|^dev$|^\.ci/run$' shellcheck --external-sources
check flake8 '\.py$' flake8
check mypy '\.py$' check_types
check eslint '\.js$' check_scripts
check layering '^(src|include)/.*\.[ch]$' "$PYTHON" tools/lint/layering.py
check headers '^include/.*\.h$' in_parallel tools/lint/header.sh
check clang-tidy '\.c$' in_parallel tools/lint/tidy.sh
if (($# == 0)); then
    check objects '^src/.*\.c$' "$PYTHON" tools/lint/objects.py
    check circles '^src/.*\.c$' "$PYTHON" tools/lint/circles.py
    configure_strict gcc -DCMAKE_BUILD_TYPE=Release
    strict_build gcc
    strict_build clang
fi

((${#failed[@]} == 0)) || die "lint failed: ${failed[*]}"

# shellcheck shell=bash
# What every ./dev command can use. Commands run in the repository's root, with `set -euo pipefail`.

JOBS=${JOBS:-$(getconf _NPROCESSORS_ONLN)}
# Debian's Python modules belong to this interpreter, whichever one comes first in PATH.
PYTHON=${PYTHON:-/usr/bin/python3}

die() {
    echo "dev: $*" >&2
    exit 1
}

# need_packages NAME...: installs the Debian packages that are lacking. Elsewhere it lists them.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "dev: this needs your system's equivalents of the Debian packages $*" >&2
        return
    fi
    local package lacking=() as_root=()
    for package; do
        if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
            lacking+=("$package")
        fi
    done
    if ((${#lacking[@]} == 0)); then
        return
    fi
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "as root, run: apt-get install ${lacking[*]}"
        as_root=(sudo)
    fi
    echo "dev: installing ${lacking[*]}" >&2
    quietly "${as_root[@]}" apt-get update
    quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y --no-install-recommends "${lacking[@]}"
}

# need_listed_packages FILE...: the same for files of package names, which may have comments.
need_listed_packages() {
    local packages
    mapfile -t packages < <(sed 's/#.*//' "$@" | xargs -n 1 | sort -u)
    need_packages "${packages[@]}"
}

# need_npm_packages SOURCE FOLDER [COMMAND...]: installs what SOURCE's lock file names in FOLDER,
# without its scripts, and then runs the command. Both happen only if the lock file has changed.
need_npm_packages() {
    if ! cmp -s "$1/package-lock.json" "$2/installed"; then
        echo "dev: installing the packages of $1 in $2" >&2
        mkdir -p "$2"
        cp "$1"/package{,-lock}.json "$2"
        quietly npm --prefix "$2" ci --ignore-scripts
        (($# == 2)) || quietly "${@:3}"
        cp "$1/package-lock.json" "$2/installed"
    fi
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        echo "$output" >&2
        die "failed: $*"
    }
}

# configure PRESET [OPTION...]: prepares build/PRESET.
configure() {
    need_packages gcc libc6-dev cmake ninja-build pkgconf
    local generator=(-G Ninja)
    if [[ -f build/$1/CMakeCache.txt ]]; then
        generator=()
    fi
    quietly cmake "${generator[@]}" --preset "$@"
}

# build PRESET [TARGET...]: builds the targets, or all of them, in build/PRESET.
build() {
    configure "$1"
    echo "dev: building in build/$1" >&2
    quietly cmake --build --preset "$1" --parallel "$JOBS" ${2:+--target} "${@:2}"
}

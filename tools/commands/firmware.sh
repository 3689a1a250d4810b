# shellcheck shell=bash
# Build the boards' firmware, and drive their motors in emulators. Arguments go to pytest.

need_packages cmake ninja-build xz-utils gcc libc6-dev gcc-arm-none-eabi libnewlib-arm-none-eabi \
    qemu-system-arm gcc-avr avr-libc arduino-builder arduino-core-avr libsimavr-dev \
    python3-pytest python3-can libmodbus5 mbpoll

out=$PWD/build/firmware

# get_lwip FOLDER: unpacks Debian's source package, with package lists of its own.
get_lwip() (
    command -v apt-get >/dev/null || die "set LWIP_DIR to lwIP's source tree"
    mkdir -p "$1.download"/{lists/partial,parts,tree}
    cd "$1.download" || exit
    # shellcheck disable=SC2016 # apt fills these in
    apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) main' |
        grep " $(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release) main$" | sort -u >sources.list
    local own=(-o "Dir::Etc::SourceList=$PWD/sources.list" -o "Dir::Etc::SourceParts=$PWD/parts"
        -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD")
    quietly apt-get "${own[@]}" update
    quietly apt-get "${own[@]}" source --download-only lwip
    tar xf lwip_*.orig.tar.* -C tree --strip-components=1
    mv tree "$1"
    rm -r "$1.download"
)

# build_images TOOLCHAIN SOURCE [OPTION...]
build_images() {
    quietly cmake -S "$2" -B "$out/$1" -G Ninja --toolchain "$PWD/cmake/toolchains/$1.cmake" \
        -DCMAKE_BUILD_TYPE=MinSizeRel -DMOVIFB_STRICT=ON "${@:3}"
    quietly cmake --build "$out/$1" --parallel "$JOBS"
}

# The sketch is the one in the Arduino library's archive, installed as the IDE would.
build_sketch() (
    rm -rf "$out/arduino/libraries"
    mkdir -p "$out"/arduino/{libraries,build}
    quietly cmake -DOUTPUT="$out/arduino/libraries" -P cmake/arduino.cmake
    cd "$out/arduino/libraries" || exit
    cmake -E tar xf movifb-*.zip
    # Debian's Arduino core does not compile without DECIMAL_DIG.
    quietly arduino-builder -compile -hardware /usr/share/arduino/hardware \
        -hardware /usr/share/arduino-builder -tools /usr/bin -fqbn arduino:avr:uno \
        -prefs compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__ -libraries . \
        -build-path "$out/arduino/build" movifb/examples/RtuDrive/RtuDrive.ino
)

lwip=${LWIP_DIR:-$out/lwip}
[[ -d $lwip ]] || get_lwip "$lwip"
build_images cortex-m4 tests/firmware/images -DLWIP_DIR="$lwip"
build_images cortex-a15 examples/firmware/sja1000
build_sketch
quietly gcc -O2 -Wall -Wextra -Werror -isystem /usr/include/simavr tests/firmware/uno/uno.c \
    -lsimavr -o "$out/arduino/uno"

(cd "$out" && arm-none-eabi-size cortex-m4/*/*.elf cortex-a15/*.elf && avr-size arduino/build/*.elf)
MOVIFB_FIRMWARE=$out "$PYTHON" -B -m pytest -q -p no:cacheprovider tests/firmware "$@"

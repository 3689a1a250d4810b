# shellcheck shell=bash
# Cross-build without a warning, and test on big-endian 32-bit PowerPC and on AVR's 16-bit int.

need_packages cmake ninja-build gcc-arm-none-eabi libnewlib-arm-none-eabi gcc-riscv64-unknown-elf \
    picolibc-riscv64-unknown-elf gcc-avr avr-libc simavr gcc-powerpc-linux-gnu \
    libc6-dev-powerpc-cross qemu-user

# cross_build TOOLCHAIN SOURCE TARGETS [OPTION...]: builds in build/TOOLCHAIN.
cross_build() {
    local started=$SECONDS targets
    read -ra targets <<<"$3"
    quietly cmake -S "$2" -B "build/$1" -G Ninja --toolchain "$PWD/cmake/toolchains/$1.cmake" \
        -DCMAKE_BUILD_TYPE=MinSizeRel -DMOVIFB_STRICT=ON "${@:4}"
    quietly cmake --build "build/$1" --parallel "$JOBS" --target "${targets[@]}" -- --quiet -k 0
    echo "portability: $1 builds without a warning, $((SECONDS - started)) s"
}

cross_test() {
    ctest --test-dir "build/$1" --parallel "$JOBS" --output-on-failure --no-tests=error --timeout 120
}

cross_build cortex-m0plus . "all movifb_cortex_m movifb_template"
cross_build cortex-m4 . "all movifb_cortex_m movifb_template"
cross_build riscv32 . "all movifb_template"
cross_build avr tests/portability/avr "all movifb_template"
cross_test avr
# The stand-in for cmocka is a header, which needs only the C library.
cross_build powerpc . unit_tests -DMOVIFB_BUILD_TESTS=ON -DCMOCKA_LIBRARY=c \
    -DCMOCKA_INCLUDE_DIR="$PWD/tests/portability/cmocka"
cross_test powerpc

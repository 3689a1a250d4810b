# shellcheck shell=bash
# Build the Cortex-M4 firmware, and drive its motor under QEMU. Arguments go to pytest.

need_packages cmake ninja-build gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm \
    python3-pytest

quietly cmake -S tests/firmware/images -B build/firmware -G Ninja -DCMAKE_BUILD_TYPE=MinSizeRel \
    --toolchain "$PWD/cmake/toolchains/cortex-m4.cmake" -DMOVIFB_STRICT=ON
quietly cmake --build build/firmware --parallel "$JOBS"
arm-none-eabi-size build/firmware/drive.elf
MOVIFB_FIRMWARE=build/firmware "$PYTHON" -B -m pytest -q -p no:cacheprovider tests/firmware "$@"

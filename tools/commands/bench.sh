# shellcheck shell=bash
# Measure flash, RAM, stack and instructions on Cortex-M4. --help lists the options.

need_packages python3 gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm
if [[ ${1:-} == --loopback ]]; then
    need_packages gcc libc6-dev libmodbus-dev pkgconf
fi
"$PYTHON" bench/report.py "$@"

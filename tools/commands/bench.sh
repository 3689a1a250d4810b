# shellcheck shell=bash
# Measure flash, RAM, stack, instructions and loopback speed, beside the peers' figures.

need_packages python3 gcc libc6-dev gcc-arm-none-eabi libnewlib-arm-none-eabi valgrind qemu-user \
    libmodbus-dev pkgconf
"$PYTHON" bench/report.py

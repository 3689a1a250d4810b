# shellcheck shell=bash
# Use the library from outside the checkout, in every way, and make the Arduino library's archive.

need_packages gcc g++ libc6-dev cmake ninja-build pkgconf git python3-pytest libmicrohttpd-dev \
    libcjson-dev liblwip-dev gcc-arm-none-eabi libnewlib-arm-none-eabi
"$PYTHON" -B -m pytest -q -p no:cacheprovider tests/package "$@"
cmake -P cmake/arduino.cmake

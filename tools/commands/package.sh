# shellcheck shell=bash
# Use the library from outside the checkout: FetchContent, find_package, pkg-config, CPack and C++.

need_packages gcc g++ libc6-dev cmake ninja-build pkgconf git python3-pytest libmicrohttpd-dev \
    libcjson-dev liblwip-dev gcc-arm-none-eabi libnewlib-arm-none-eabi
"$PYTHON" -B -m pytest -q -p no:cacheprovider tests/package "$@"

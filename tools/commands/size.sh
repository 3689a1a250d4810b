# shellcheck shell=bash
# Fail if an image has outgrown bench/budgets.txt, or holds bytes of a bus that it does not use.

need_packages python3 gcc-arm-none-eabi libnewlib-arm-none-eabi
"$PYTHON" bench/sizes.py

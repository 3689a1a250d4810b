# shellcheck shell=bash
# Time one master's round of 3, 30 and 32 simulated stations on each line.

need_listed_packages tests/packages/*.txt
build release movifb-sim
MOVIFB_SIM=build/release/movifb-sim "$PYTHON" -B tools/python/rounds.py

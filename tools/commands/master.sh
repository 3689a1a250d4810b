# shellcheck shell=bash
# Play the PLC for a drive on this machine: BUS PORT WORDS... See --help.

need_listed_packages tools/demo/*.txt
"$PYTHON" -B tools/python/master.py "$@"

# shellcheck shell=bash
# Build the simulator and run a virtual motor over each bus, or over the one named.

demos=(tools/demo/*"${1:-}"*.py)
[[ -f ${demos[0]} ]] || die "no demo is called '$1'; see tools/demo/"

need_listed_packages tools/demo/*.txt
build release movifb-sim
for demo in "${demos[@]}"; do
    MOVIFB_SIM=build/release/movifb-sim PYTHONPATH=tools/python "$PYTHON" -B "$demo"
done
printf '\nRun one yourself: build/release/movifb-sim --help\n'

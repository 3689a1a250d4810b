# shellcheck shell=bash
# Break a copy of src/ at random places, and list what the unit tests miss: [COUNT [SEED]], or --help.

need_listed_packages tests/packages/common.txt tests/packages/mutate.txt
mkdir -p build/mutate
exec {lock}>build/mutate/lock
flock --nonblock "$lock" || die "another run is using build/mutate"
nice "$PYTHON" -B tools/mutate/mutate.py --jobs "$JOBS" "$@"

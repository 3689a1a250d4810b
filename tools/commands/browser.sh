# shellcheck shell=bash
# Test the simulator's page in headless Chromium. Arguments go to pytest.

need_listed_packages tests/packages/*.txt
need_packages chromium chromium-driver python3-selenium
build debug movifb-sim
MOVIFB_SIM=$PWD/build/debug/movifb-sim \
    "$PYTHON" -B -m pytest -q -p no:cacheprovider tests/browser "$@"

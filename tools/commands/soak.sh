# shellcheck shell=bash
# Run each bus for a simulated week on a bad line with bad storage, and wear a flash. A number is the seed.

need_listed_packages tests/packages/*.txt
configure release -B build/soak -DMOVIFB_BUILD_TESTS=ON -DCMAKE_C_FLAGS_RELEASE=-O2
quietly cmake --build build/soak --parallel "$JOBS" --target soak flash_wear
build/soak/tests/soak/flash_wear || die "the flash store failed its million writes"
# Each report is one write to the pipe, so they do not mix.
printf '%s\n' canopen profibus rtu modbus |
    xargs -P "$JOBS" -I BUS build/soak/tests/soak/soak BUS "${1:-1}" | cat ||
    die "the soak failed"

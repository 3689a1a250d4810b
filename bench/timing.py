"""Times the POSIX port's Modbus server against libmodbus's, on this machine's loopback."""

from statistics import median

from toolchain import BUILD, HOST, ROOT, library, run


def summary() -> str:
    program = BUILD / "loopback"
    run(*HOST, "-D_GNU_SOURCE", "-Iinclude", "-Iport/posix/include", "bench/loopback/loopback.c",
        *(ROOT / "port" / "posix").glob("*.c"), *library(HOST), "-o", program,
        *run("pkg-config", "--cflags", "--libs", "libmodbus").split())
    rounds = [list(map(float, line.split())) for line in run(program).splitlines()]
    return (f"Requests a second: {median(ours for ours, _ in rounds):.0f}, and "
            f"{median(theirs for _, theirs in rounds):.0f} with a libmodbus server. The median "
            f"ratio is {median(ours / theirs for ours, theirs in rounds):.2f}.")

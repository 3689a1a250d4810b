"""What the Cortex-M and lwIP ports can show only on a board."""

from emulator import LEASE, MPS2, NETWORK, qemu


def test_the_clock_agrees_with_the_boards_counter():
    # Time is counted in instructions and skips ahead when the core halts, so load plays no part.
    cases = {"below_a_tick": 573, "unread": 100250, "across_the_wrap": 1234567,
             "locked_then_woken": 3500, "long": 10000000}
    # At each halt QEMU skips a further period, which SysTick does not get to see.
    halting = {"across_the_wrap", "long"}
    with qemu(MPS2, "cortex-m4/clock.elf", "-serial", "null",
              "-icount", "shift=4,sleep=off") as board:
        for case, expected_us in cases.items():
            name, port_us, board_us = board.read_line().split()
            assert name == case
            assert expected_us <= int(port_us) <= expected_us + 20, case
            assert case in halting or abs(int(board_us) - int(port_us)) <= 5, case


def test_a_dfe11b_starts_stops_and_restarts_dhcp():
    with qemu(MPS2, "cortex-m4/dfe11b_address.elf", "-serial", "null", "-nic", NETWORK) as board:
        board.expect(f"leased {LEASE}", "static 192.168.10.4", f"leased {LEASE}")

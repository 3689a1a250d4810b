"""DP-V1 masters read and change parameters, and run a MOVIAXIS and an MW500."""

from dp_master import CLEAR, Master
from dpv1_master import Connection
from narration import expect, follow, show, step, title
from simulator import Simulator


def ask(connection: Connection, request: str, response: str) -> None:
    show(f"{request}  ->  {response}")
    expect(connection.parameters(request), bytes.fromhex(response))


def describe(words: list[int]) -> str:
    return f"status {words[0]:04X}  speed {words[1]}"


def run_moviaxis(master: Master) -> None:
    step("Set it up with 3 words, and read the heat sink's 33.79 degrees through record 47")
    master.set_up(0x6006, bytes.fromhex("00 00 C0C2C2"), bytes.fromhex("800000 0681 0000 0101"))
    ask(Connection(master), "01 40 00 01 10 00 2643 0001", "01 40 00 01 43 01 0203AECA")

    step("Select speed control, at 1500 rpm and 7000 rpm/s")
    follow(lambda: master.exchange([0x8000, 1500, 7000]), describe, lambda words: words[1] == 1500)


def run_mw500(drive: Simulator, master: Master) -> None:
    step("As a class 2 master, choose PROFIdrive (P0741 = 0) and ramps of 0.5 s (P0100, P0101)")
    tool = Connection(master, class_2=True)
    for number, value in (741, 0), (100, 5), (101, 5):
        ask(tool, f"01 02 00 01 10 01 {number:04X} 0000 42 01 {value:04X}", "01 02 00 01")

    step("Send STW1 047E, then 047F with half of the maximum speed")
    master.set_up(0xFFF0, b"\xF1")
    follow(lambda: master.exchange([0x047E, 0]), describe, lambda words: words[0] == 0x0231)
    follow(lambda: master.exchange([0x047F, 8192]), describe, lambda words: words[0] == 0x0637)

    step("Send Clear: P0313 = 1 stops it on the ramp")
    master.global_control(CLEAR)
    follow(lambda: [drive.get(48), drive.get(2)], lambda words: "alarm {}  {} rpm".format(*words),
           lambda words: words == [138, 0])


if __name__ == "__main__":
    title("PROFIBUS DP-V1: a MOVIAXIS with an XFP11A")
    with Simulator("xfp11a") as simulator, Master(simulator.endpoint, 4) as link:
        run_moviaxis(link)
    title("PROFIdrive: an MW500")
    with Simulator("mw500") as simulator, Master(simulator.endpoint, 1) as link:
        run_mw500(simulator, link)

"""The tables of README.md and docs/performance.md, from the figures that were measured."""

from collections.abc import Iterable, Sequence

Figures = dict[str, int]

# nanoMODBUS 1.22.0 and CANopenNode 9b8beed, recorded by the same method.
PEERS = {
    "modbus.flash": 4024,
    "modbus.ram": 332,
    "modbus.stack": 904,
    "modbus.fc23_3": 705,
    "modbus.fc23_10": 1007,
    "modbus.fc3_10": 830,
    "modbus.fc16_10": 737,
    "modbus.fc3_125": 3015,
    "modbus_rtu.flash": 4728,
    "canopen.flash": 15832,
    "canopen.ram": 5528,
    "canopen_full.flash": 19368,
    "canopen_full.ram": 6896,
    "canopen.cycle_of_parameters": 3865,
    "canopen.cycle": 3865,
    "canopen.upload": 715,
    "canopen.foreign_frame": 162,
    "canopen.idle": 593,
    "canopen.idle_on_change": 593,
}

IMAGES = {
    "modbus": "Modbus/TCP server: one connection, functions 3, 6, 16, 22, 23 and 43",
    "modbus_rtu": "Modbus RTU server: those, and functions 1, 2, 4, 5 and 15",
    "modbus_drive": "A drive on the TCP server",
    "all_types": "The same with every type of parameter, and their loading",
    "flash_store": "The same with the flash store too",
    "canopen": "CANopen node: 4 + 4 remappable PDOs, 8 heartbeat consumers, a history of 16",
    "canopen_full": "The same with block transfer, LSS, 1010 and 1011, and 20 parameters",
    "dp_v0": "DP-V0 slave: 32 bytes each way",
    "dp_v1": "The same with MS1, two MS2 connections and DS47",
    "profidrive_modbus": "An axis with PROFIdrive's words, on the Modbus/TCP drive",
    "profidrive_dp": "An axis with all of PROFIdrive, on DP-V1",
    "cia402_vl": "An axis as a CiA 402 node with the mode vl, and 6 + 6 PDOs",
    "cia402_all": "The same with all eight modes",
}
DEVICES = {
    "dfe11b": "DFE11B, with eight connections",
    "dfp21a": "DFP21A",
    "xfp11a": "XFP11A",
    "mw500": "MW500",
    "ufo11a": "UFO11A, with an SBus master for 8 addresses",
}
MODBUS = {
    "modbus.fc23_3": "FC23, 3 registers each way",
    "modbus.fc23_10": "FC23, 10 registers each way",
    "modbus.fc3_10": "FC3, 10 registers",
    "modbus.fc16_10": "FC16, 10 registers",
    "modbus.fc3_125": "FC3, 125 registers",
    "modbus.drive_fc23_3": "FC23, 3 registers each way, through the drive map",
}
CANOPEN = {
    "canopen.cycle_of_parameters": "A cycle whose PDOs map parameters, of which one changes",
    "canopen.cycle_of_changes": "The same when all 16 change",
    "canopen.cycle": "A cycle whose PDOs map process words",
    "canopen.upload": "An expedited SDO upload, from 20 parameters",
    "canopen.rpdo": "Receiving the last RPDO, without a poll",
    "canopen.foreign_frame": "Receiving another node's PDO, without a poll",
    "canopen.idle": "An idle poll, with synchronous PDOs",
    "canopen.idle_on_change": "An idle poll 1 ms after the last, with TPDOs sent on change",
    "cia402.csp_cycle": "A CiA 402 cycle in csp, one PDO each way, with the axis's hand-over",
    "cia402.cycle_of_parameters": "The first row's cycle on a CiA 402 node",
}
PROFIBUS = {
    "dp.reply": "From a Data_Exchange, as one block, to `send`",
    "dp.lock": "The longest that poll masks the interrupt",
    "dp.cycle": "The whole exchange, with its poll",
    "dp.foreign": "Another station's request, as one block",
}
TENFOLD = {
    "modbus.fc23_3": "10 open connections, not 1",
    "canopen.upload": "200 parameters, not 20",
    "canopen.cycle": "40 PDOs each way, not 4",
    "canopen.rpdo": "40 RPDOs, not 4",
    "canopen.foreign_frame": "40 RPDOs, not 4",
}

DP_WORDS = (14, 122)
# By the rate in kbit/s, as the GSD writer gives them by default.
MAX_TSDR_BITS = {93.75: 60, 187.5: 60, 500: 100, 1500: 150, 3000: 250, 6000: 450, 12000: 800}
IDLE_LINE_BITS = 11
CYCLES_PER_INSTRUCTION = 1.5
EXAMPLE_CORE_MHZ = 72
UART_SAMPLES_PER_BIT = 8


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        return "|" + "".join(f" {cell} |" if cell != "" else " |" for cell in cells) + "\n"

    return line(heading) + "|---" * len(heading) + "|\n" + "".join(map(line, rows))


def with_peer(figures: Figures, name: str, peer: str = "") -> str:
    if name not in PEERS:
        return str(figures[name])
    return f"{figures[name]} ({peer + ' ' if peer else ''}{PEERS[name]})"


def memory(figures: Figures) -> str:
    return table(["Image", "Flash", "RAM", "Stack"],
                 ([text, *(with_peer(figures, f"{name}.{kind}")
                           for kind in ("flash", "ram", "stack"))]
                  for name, text in IMAGES.items()))


def operations(figures: Figures, texts: dict[str, str], peer: str) -> str:
    return table(["Operation", "Name", "movifb", peer],
                 ([text, f"`{name}`", figures[name], PEERS.get(name, "")]
                  for name, text in texts.items()))


def profibus(figures: Figures) -> str:
    rows = [[text, f"`{name}_WORDS`", *(figures[f"{name}_{words}"] for words in DP_WORDS)]
            for name, text in PROFIBUS.items()]
    rows.append(["The same a byte at a time, for each byte", "`dp.per_byte`",
                 figures["dp.per_byte"], ""])
    return table(["Operation", "Name", *(f"{words} words" for words in DP_WORDS)], rows)


def devices(figures: Figures) -> str:
    return table(["Device", "Flash", "RAM", "Stack", "Instructions a cycle"],
                 ([text, *(figures[f"{name}.{kind}"]
                           for kind in ("flash", "ram", "stack", "cycle"))]
                  for name, text in DEVICES.items()))


def tenfold(figures: Figures) -> str:
    return table(["Operation", "With", "Instructions", "Factor"],
                 ([f"`{name}`", change, figures[f"{name}.tenfold"],
                   f"{figures[f'{name}.tenfold'] / figures[name]:.2f}"]
                  for name, change in TENFOLD.items()))


def reply_cycles(figures: Figures, words: int) -> float:
    """At worst, a request ends just as poll takes the lock."""
    return (figures[f"dp.lock_{words}"] + figures[f"dp.reply_{words}"]) * CYCLES_PER_INSTRUCTION


def reply_times(figures: Figures) -> str:
    cycles = {words: reply_cycles(figures, words) for words in DP_WORDS}
    return table(["Words each way", "Lock and reply, cycles", f"At {EXAMPLE_CORE_MHZ} MHz, µs"],
                 ([words, round(count), f"{count / EXAMPLE_CORE_MHZ:.1f}"]
                  for words, count in cycles.items()))


def rates(figures: Figures) -> str:
    def row(kbit_per_s: float, max_tsdr_bits: int) -> list[object]:
        left_us = (max_tsdr_bits - IDLE_LINE_BITS) * 1000 / kbit_per_s
        return [kbit_per_s, max_tsdr_bits, round(left_us),
                *(f"{reply_cycles(figures, words) / left_us:.1f}" for words in DP_WORDS),
                f"{kbit_per_s * UART_SAMPLES_PER_BIT / 1000:g}"]

    return table(["Rate, kbit/s", "MaxTsdr, bits", "Time left, µs",
                  *(f"Least core clock for {words} words, MHz" for words in DP_WORDS),
                  "Least UART clock, MHz"],
                 (row(*rate) for rate in MAX_TSDR_BITS.items()))


def headline(figures: Figures) -> str:
    def row(text: str, image: str, peer: str, operation: str, work: str) -> list[str]:
        return [text, with_peer(figures, f"{image}.flash", peer),
                with_peer(figures, f"{image}.ram"),
                f"{with_peer(figures, operation)} {work}" if operation else ""]

    return table(["On Cortex-M4", "Flash, bytes", "RAM, bytes", "Instructions"], [
        row("A drive on Modbus/TCP, as above", "modbus_drive", "", "modbus.drive_fc23_3",
            "for an FC23 of 3 words"),
        row("The bare Modbus/TCP server", "modbus", "nanoMODBUS", "modbus.fc23_3", "for the same"),
        row("CANopen node", "canopen", "CANopenNode", "canopen.cycle_of_parameters",
            "for 4 + 4 PDOs of parameters, one changed"),
        row("PROFIBUS DP-V0 slave", "dp_v0", "", "dp.reply_14",
            "from a 14-word request to its reply"),
        row("The same with DP-V1 and DS47", "dp_v1", "", "", ""),
    ])


def render(figures: Figures) -> dict[str, str]:
    """Each table, by the name in the comment that marks its place in the docs."""
    return {
        "headline": headline(figures),
        "memory": memory(figures),
        "modbus": operations(figures, MODBUS, "nanoMODBUS"),
        "canopen": operations(figures, CANOPEN, "CANopenNode"),
        "profibus": profibus(figures),
        "devices": devices(figures),
        "tenfold": tenfold(figures),
        "reply_times": reply_times(figures),
        "rates": rates(figures),
    }

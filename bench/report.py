"""Measures flash, RAM, stack and Cortex-M4 instructions.

It prints the tables of the docs as Markdown, and then each figure as a line of name and value.
"""

import argparse
import re

import instructions
import sizes
import tables
import timing
from toolchain import ROOT

PAGES = ["README.md", "docs/performance.md"]
MARKED_TABLE = re.compile(r"(<!-- bench: (\w+) -->\n\n)(?:\|.*\n)+")


def write_docs(markdown: dict[str, str]) -> None:
    for page in PAGES:
        text = (ROOT / page).read_text()
        (ROOT / page).write_text(MARKED_TABLE.sub(lambda old: old[1] + markdown[old[2]], text))


def print_figures(writes_docs: bool) -> None:
    figures = sizes.measure() | instructions.measure()
    markdown = tables.render(figures)
    if writes_docs:
        write_docs(markdown)
    for name, table in markdown.items():
        print(f"<!-- bench: {name} -->\n\n{table}")
    for name, value in figures.items():
        print(name, value)


def print_profile(operation: str) -> None:
    functions = instructions.profile(operation)
    for function, count in [*functions.most_common(), (f"in {operation}", functions.total())]:
        print(f"{count:6} {function}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--write-docs", action="store_true",
                        help=f"also put the tables into {' and '.join(PAGES)}")
    choice.add_argument("--profile", metavar="OPERATION",
                        help="only print the instructions of each function in one operation")
    choice.add_argument("--loopback", action="store_true",
                        help="only time the Modbus server against libmodbus's, on this machine")
    options = parser.parse_args()
    if options.profile:
        print_profile(options.profile)
    elif options.loopback:
        print(timing.summary())
    else:
        print_figures(options.write_docs)


if __name__ == "__main__":
    main()

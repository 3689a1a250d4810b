"""Breaks a copy of src/ at random places, one at a time, and lists what the unit tests miss."""

import argparse
import hashlib
import json
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, replace
from itertools import islice
from pathlib import Path
from queue import SimpleQueue

import baseline
import breaks
from breaks import Break
from trial import Verdict, Workshop

BUILD = Path("build/mutate").resolve()
SOURCES = BUILD / "unbroken"
LAST_MISSED = BUILD / "missed.json"


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev mutate", description=__doc__)
    parser.add_argument("count", metavar="COUNT", type=int, nargs="?", default=400,
                        help="how many breaks to try (400)")
    parser.add_argument("seed", metavar="SEED", type=int, nargs="?",
                        default=random.randrange(1_000_000),
                        help="the same seed picks the same breaks of the same sources")
    parser.add_argument("--only", metavar="REGEX", default="",
                        help="only the breaks whose line in the list would match, "
                             "such as src/modbus/ or 'dropped .memset'")
    parser.add_argument("--again", action="store_true",
                        help="try those that the last run missed, in place of new ones")
    parser.add_argument("--quick", action="store_true",
                        help="leave out the slow tests, and so list too many")
    parser.add_argument("--jobs", type=int, default=1, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.count < 1 or arguments.jobs < 1:
        parser.error("COUNT and JOBS must be at least 1")
    if arguments.again and not LAST_MISSED.exists():
        parser.error("--again needs an earlier run")
    try:
        re.compile(arguments.only)
    except re.error as error:
        parser.error(f"--only: {error}")
    return arguments


def cached_places(path: str) -> list[list[Break]]:
    inputs = path.encode() + (SOURCES / path).read_bytes() + Path(breaks.__file__).read_bytes()
    cache = BUILD / "places" / hashlib.sha256(inputs).hexdigest()
    if not cache.exists():
        cache.parent.mkdir(exist_ok=True)
        cache.write_text(json.dumps(breaks.places_in(SOURCES, path), default=astuple))
    return [[Break(*fields) for fields in place] for place in json.loads(cache.read_text())]


def shuffled_breaks(seed: int) -> list[Break]:
    """One break for each place in the library, so that every place is as likely as any other."""
    chance = random.Random(seed)
    changes = [chance.choice(place) for path in baseline.found(SOURCES, "src/**/*.[ch]")
               for place in cached_places(path)]
    chance.shuffle(changes)
    return changes


def last_missed() -> Iterator[Break]:
    """Finds each again in today's sources, at the nearest line that reads the same."""
    for fields in json.loads(LAST_MISSED.read_text()):
        old = Break(*fields)
        places = cached_places(old.path) if (SOURCES / old.path).exists() else []
        same = [new for place in places for new in place if new.identity() == old.identity()]
        if same:
            yield min(same, key=lambda new: abs(new.line - old.line))
        else:
            print(f"gone: {old}")


def try_breaks(changes: Iterator[Break], count: int, unbroken: baseline.Baseline,
               jobs: int) -> Iterator[tuple[Break, Verdict]]:
    """Goes on until `count` of them have proved to be breaks, or none is left."""
    idle: SimpleQueue[Workshop] = SimpleQueue()
    for job in range(jobs):
        idle.put(Workshop(unbroken, BUILD / f"job-{job}"))

    def judge(change: Break) -> tuple[Break, Verdict]:
        workshop = idle.get()
        try:
            return change, workshop.judge(change)
        finally:
            idle.put(workshop)

    with ThreadPoolExecutor(jobs) as pool:
        while batch := list(islice(changes, count)):
            for change, verdict in pool.map(judge, batch):
                count -= verdict in (Verdict.CAUGHT, Verdict.MISSED)
                yield change, verdict


def main() -> None:
    arguments = read_arguments()
    print(f"mutate: building in {BUILD}", file=sys.stderr)
    unbroken = baseline.build(Path.cwd(), SOURCES, arguments.jobs)
    if arguments.quick:
        unbroken = replace(unbroken, tests=[test for test in unbroken.tests if not test.is_slow])
    candidates = last_missed() if arguments.again else shuffled_breaks(arguments.seed)
    changes = [change for change in candidates if re.search(arguments.only, str(change))]
    origin = "the last run" if arguments.again else f"seed {arguments.seed}"
    print(f"{len(changes)} places, {len(unbroken.tests)} test programs, {origin}", flush=True)

    verdicts: Counter[Verdict] = Counter()
    missed = []
    for change, verdict in try_breaks(iter(changes), arguments.count, unbroken, arguments.jobs):
        verdicts[verdict] += 1
        if verdict == Verdict.MISSED:
            missed.append(change)
            print(f"missed: {change}\n    {change.line_text.strip()}", flush=True)
        if verdicts.total() % 100 == 0:
            print(f"mutate: tried {verdicts.total()}", file=sys.stderr)

    caught = verdicts[Verdict.CAUGHT]
    total = caught + len(missed)
    if total == 0:
        sys.exit("mutate: found nothing to break")
    LAST_MISSED.write_text(json.dumps(missed, default=astuple))
    print(f"caught {caught} of {total} breaks, {100 * caught / total:.1f} %")
    print("not counted: " + ", ".join(f"{verdicts[verdict]} {verdict.value}"
                                      for verdict in (Verdict.NO_BUILD, Verdict.SAME_CODE)))


if __name__ == "__main__":
    main()

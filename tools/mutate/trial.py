"""Tries one break at a time, in a copy of the sources that belongs to one job."""

import math
import shutil
import subprocess
from enum import Enum
from pathlib import Path

from baseline import (COMPILE_LIBRARY, COMPILE_TEST, LIBRARY, LINK, SANITIZE, SUPPORT,
                      TEST_ENVIRONMENT, TEST_LIBRARIES, Baseline, Test, Unit)
from breaks import Break

# A test hangs if it needs this many times its usual processor time. Wall time depends on the load.
HANG_FACTOR = 5


class Verdict(Enum):
    CAUGHT = "caught"
    MISSED = "missed"
    NO_BUILD = "do not compile"
    SAME_CODE = "compile to the same code"


def holds(unit: Unit, change: Break) -> bool:
    return change.path in unit.files and (not change.function or change.function in unit.functions)


class Workshop:
    def __init__(self, baseline: Baseline, folder: Path) -> None:
        self.baseline = baseline
        self.folder = folder
        shutil.rmtree(folder, ignore_errors=True)
        for name in ("include", "src", "tests"):
            shutil.copytree(baseline.folder / name, folder / name, ignore=self.all_but_sources)

    @staticmethod
    def all_but_sources(folder: str, names: list[str]) -> list[str]:
        return [name for name in names
                if not name.endswith((".c", ".h")) and not Path(folder, name).is_dir()]

    def judge(self, change: Break) -> Verdict:
        original = (self.baseline.folder / change.path).read_bytes()
        (self.folder / change.path).write_bytes(change.applied_to(original))
        try:
            return self.judge_applied(change)
        finally:
            (self.folder / change.path).write_bytes(original)

    def judge_applied(self, change: Break) -> Verdict:
        units = [unit for unit in self.baseline.units if holds(unit, change)]
        if not self.build_library(units):
            return Verdict.NO_BUILD
        tests = self.tests_for(change, units)
        if not self.all_pass([test for test in tests if not test.is_slow]):
            return Verdict.CAUGHT
        # A test may have its own copy of a private header's inline function.
        for test in (test for test in self.baseline.tests if holds(test.unit, change)):
            if not self.build_test(test):
                return Verdict.NO_BUILD
            if not self.passes(test, self.folder / "test"):
                return Verdict.CAUGHT
        if all(self.optimised(unit, self.folder) == self.optimised(unit, self.baseline.folder)
               for unit in units):
            return Verdict.SAME_CODE
        if not self.all_pass([test for test in tests if test.is_slow]):
            return Verdict.CAUGHT
        return Verdict.MISSED

    def tests_for(self, change: Break, units: list[Unit]) -> list[Test]:
        """Those that run the function, or all for a table. The likeliest to fail come first."""
        nearby = {function for unit in units for function in unit.functions}
        tests = [test for test in self.baseline.tests
                 if not change.function or change.function in test.functions_run]
        return sorted(tests,
                      key=lambda test: test.seconds / (1 + len(nearby & test.functions_run)) ** 2)

    def compiles(self, command: list[str], unit: Unit) -> bool:
        return subprocess.run([*command, unit.path, "-o", f"{unit.path}.o"], cwd=self.folder,
                              stderr=subprocess.DEVNULL).returncode == 0

    def build_library(self, broken: list[Unit]) -> bool:
        """Links only the broken files. They hide their namesakes in the unbroken library."""
        if not all(self.compiles([*COMPILE_LIBRARY, *SANITIZE], unit) for unit in broken):
            return False
        subprocess.run([*LINK, "-shared", *(f"{unit.path}.o" for unit in broken),
                        "-Wl,--no-as-needed", self.baseline.folder / LIBRARY, "-o", LIBRARY],
                       cwd=self.folder, check=True)
        return True

    def build_test(self, test: Test) -> bool:
        if not self.compiles(COMPILE_TEST, test.unit):
            return False
        subprocess.run([*LINK, f"{test.unit.path}.o", self.baseline.folder / SUPPORT,
                        f"-L{self.baseline.folder}", *TEST_LIBRARIES, "-o", "test"],
                       cwd=self.folder, check=True)
        return True

    def all_pass(self, tests: list[Test]) -> bool:
        return all(self.passes(test, self.baseline.folder / test.program) for test in tests)

    def passes(self, test: Test, program: Path) -> bool:
        limit = f"--cpu={math.ceil(0.5 + HANG_FACTOR * test.seconds)}"
        return subprocess.run(["prlimit", limit, "--core=0", program], cwd=self.folder,
                              env=TEST_ENVIRONMENT, stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL).returncode == 0

    def optimised(self, unit: Unit, sources: Path) -> bytes:
        output = self.folder / "optimised.o"
        subprocess.run([*COMPILE_LIBRARY, "-w", "-O2", unit.path, "-o", output], cwd=sources,
                       check=True)
        return output.read_bytes()

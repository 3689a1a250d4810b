"""Builds a copy of the unbroken library as one shared object, and learns what each test runs."""

import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

COPIED = ("include", "src", "tests/judge", "tests/support", "tests/unit")
LIBRARY = "libmovifb.so"
SUPPORT = "libsupport.a"

# The sanitizers are those of the preset "debug", so that a break is caught here if it is there.
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
COMPILE = ["gcc", "-c", "-pipe", "-fPIC", "-Iinclude", "-Werror=return-type"]
COMPILE_LIBRARY = [*COMPILE, "-std=c99"]
# These objects are built once and run often, so it pays to optimise them.
COMPILE_UNBROKEN = [*COMPILE_LIBRARY, *SANITIZE, "-O1", "-fno-plt", "-fno-semantic-interposition",
                    "-finstrument-functions"]
COMPILE_TEST = [*COMPILE, *SANITIZE, "-Isrc", "-Itests/judge", "-Itests/support"]
LINK = ["gcc", "-fuse-ld=gold", *SANITIZE]
TEST_LIBRARIES = ["-lmovifb", "-lcmocka"]
# A test loads the library from its working directory, and ends at its first failure.
TEST_ENVIRONMENT = {"LD_LIBRARY_PATH": ".", "CMOCKA_TEST_ABORT": "1",
                    "ASAN_OPTIONS": "detect_leaks=0:symbolize=0:detect_odr_violation=0"}


@dataclass(frozen=True)
class Unit:
    """A source of the library or of a test."""
    path: str
    files: set[str]  # itself, and all that it includes
    functions: set[str]  # those that it has code for


@dataclass(frozen=True)
class Test:
    unit: Unit
    seconds: float
    functions_run: set[str]

    @property
    def program(self) -> str:
        return self.unit.path.removesuffix(".c")

    @property
    def is_slow(self) -> bool:
        return self.seconds > 1


@dataclass(frozen=True)
class Baseline:
    folder: Path
    units: list[Unit]
    tests: list[Test]


def found(folder: Path, *patterns: str) -> list[str]:
    return sorted(str(path.relative_to(folder)) for pattern in patterns
                  for path in folder.glob(pattern))


def copy_sources(checkout: Path, folder: Path) -> None:
    """Touches only what has changed, so that ninja rebuilds no more than that."""
    patterns = [f"{name}/**/*.[ch]" for name in COPIED]
    originals = {path: checkout / path for path in found(checkout, *patterns)}
    for path in set(found(folder, *patterns)) - set(originals):
        (folder / path).unlink()
    originals["recorder.c"] = Path(__file__).with_name("recorder.c")
    for path, original in originals.items():
        copy = folder / path
        if not copy.exists() or copy.read_bytes() != original.read_bytes():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, copy)


def ninja_lines(library: list[str], support: list[str], tests: list[str]) -> Iterator[str]:
    def objects(sources: list[str]) -> str:
        return " ".join(f"{source}.o" for source in sources)

    environment = [f"{name}={value}" for name, value in TEST_ENVIRONMENT.items()]
    compilers = {"library": COMPILE_UNBROKEN, "test": COMPILE_TEST, "recorder": [*COMPILE, "-O2"]}
    for rule, words in compilers.items():
        yield f"rule {rule}\n  command = {' '.join(words)} -MMD -MF $in.d $in -o $out"
        yield "  depfile = $in.d"
    for rule, words in {"shared": [*LINK, "-shared $in -o $out"],
                        "archive": ["rm -f $out && ar rcs $out $in"],
                        "program": [*LINK, "$in -L.", *TEST_LIBRARIES, "-o $out"],
                        "names": ["nm --defined-only $in > $out"],
                        "record": [*environment, "$in > $out"]}.items():
        yield f"rule {rule}\n  command = {' '.join(words)}"

    yield "build recorder.o: recorder recorder.c"
    yield from (f"build {source}.o: library {source}" for source in library)
    yield from (f"build {source}.o: test {source}" for source in support + tests)
    yield from (f"build {source}.names: names {source}.o" for source in library + tests)
    yield f"build {LIBRARY}: shared recorder.o {objects(library)}"
    yield f"build {LIBRARY}.names: names {LIBRARY}"
    yield f"build {SUPPORT}: archive {objects(support)}"
    for source in tests:
        program = source.removesuffix(".c")
        yield f"build {program}: program {source}.o {SUPPORT} | {LIBRARY}"
        yield f"build {source}.record: record {program}"


def functions_of(names: Path) -> list[tuple[int, str]]:
    """gcc names a function's aliases and parts with a suffix, as in NAME.localalias."""
    rows = (line.split() for line in names.read_text().splitlines())
    return [(int(offset, 16), name.partition(".")[0])
            for offset, kind, name in rows if kind in "tT"]


def read_unit(folder: Path, path: str) -> Unit:
    words = (folder / f"{path}.d").read_text().split()
    files = {str((folder / word).resolve().relative_to(folder))
             for word in words if word.endswith((".c", ".h"))}
    return Unit(path, files, {name for _, name in functions_of(folder / f"{path}.names")})


def read_test(folder: Path, path: str, names: dict[int, str]) -> Test:
    output = (folder / f"{path}.record").read_text(errors="replace")
    seconds, *offsets = output.rpartition("\nrecord: ")[2].split()
    return Test(read_unit(folder, path), float(seconds), {names[int(offset)] for offset in offsets})


def build(checkout: Path, folder: Path, jobs: int) -> Baseline:
    copy_sources(checkout, folder)
    library = found(folder, "src/**/*.c")
    support = found(folder, "tests/judge/*.c", "tests/support/*.c")
    tests = found(folder, "tests/unit/*/test_*.c")
    (folder / "build.ninja").write_text("\n".join(ninja_lines(library, support, tests)) + "\n")
    ninja = subprocess.run(["ninja", "--quiet", f"-j{jobs}"], cwd=folder, text=True,
                           errors="replace", stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if ninja.returncode != 0:
        raise SystemExit(f"{ninja.stdout}mutate: the unbroken code must build and pass its tests")
    names = dict(functions_of(folder / f"{LIBRARY}.names"))
    return Baseline(folder, [read_unit(folder, path) for path in library],
                    [read_test(folder, path, names) for path in tests])

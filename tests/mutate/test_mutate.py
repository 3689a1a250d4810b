"""Runs the tool behind ./dev mutate on a library of a few lines, whose weak spots are known."""

import subprocess
import sys
from pathlib import Path

import pytest

TOOL = Path(__file__).parents[2] / "tools/mutate/mutate.py"

FILES = {
    "include/tiny.h": """\
unsigned tiny_nibble(unsigned value);
void tiny_drain(unsigned *level, unsigned *calls);
""",
    "src/inline.h": """\
static inline int is_odd(unsigned value)
{
    return value % 2;
}
""",
    "src/tiny.c": """\
#include "tiny.h"
unsigned tiny_nibble(unsigned value)
{
    (void)value;
    return value & 0x0F;
}
void tiny_drain(unsigned *level, unsigned *calls)
{
    ++*calls;
    while (tiny_nibble(*level)) {
        --*level;
    }
}
""",
    "tests/support/three.c": "unsigned level = 3;\n",
    "tests/unit/core/test_tiny.c": """\
#include "inline.h"
#include "tiny.h"
extern unsigned level;
int main(void)
{
    unsigned calls = 0;
    tiny_drain(&level, &calls);
    return !(level == 0 && tiny_nibble(0xFF) == 0x0F && is_odd(5) == 1);
}
""",
}


def mutate(root, *arguments):
    return subprocess.run([sys.executable, "-B", TOOL, "--jobs", "2", *arguments], cwd=root,
                          text=True, capture_output=True)


@pytest.fixture(name="root", scope="module")
def tiny_library(tmp_path_factory):
    root = tmp_path_factory.mktemp("library")
    for path, text in FILES.items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(text)
    return root


def check_in_the_test(root, condition):
    path = "tests/unit/core/test_tiny.c"
    (root / path).write_text(FILES[path].replace("level == 0", condition))


def test_lists_what_the_tests_miss_and_tries_it_again(root):
    """Among the caught are a hang, a mask, and an operator that only the test itself compiles."""
    check_in_the_test(root, "level == 0")
    written = {path: (root / path).stat().st_mtime_ns for path in FILES}
    run = mutate(root, "99", "1", "--only", "dropped|inverted|mask|`%`")
    assert run.stdout.splitlines()[1:] == [
        "missed: src/tiny.c:9:5: dropped `++*calls`",
        "    ++*calls;",
        "caught 4 of 5 breaks, 80.0 %",
        "not counted: 2 do not compile, 1 compile to the same code",
    ]
    assert written == {path: (root / path).stat().st_mtime_ns for path in FILES}

    check_in_the_test(root, "level == 0 && calls == 1")
    assert "caught 1 of 1 breaks" in mutate(root, "--again").stdout


def test_refuses_tests_that_fail_without_a_break(root):
    check_in_the_test(root, "level == 1")
    run = mutate(root, "1")
    assert run.returncode == 1
    assert "must build and pass its tests" in run.stderr

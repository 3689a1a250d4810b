"""The layering, object and circle checks, on small trees that break each rule."""

import subprocess
import sys
from pathlib import Path

import pytest

TOOLS = Path(__file__).parents[2] / "tools" / "lint"
HEADERS = ["src/core/bytes.h", "src/modbus/wire.h", "include/movifb/devices/card.h"]


def complaints(tool: str, root: Path, files: dict[str, str], checked: list[str]) -> str:
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(content + "\n")
    run = subprocess.run([sys.executable, TOOLS / tool, *checked], cwd=root, capture_output=True,
                         text=True)
    assert run.returncode == (1 if run.stderr else 0)
    return run.stderr


def check(tool: str, root: Path, path: str, text: str) -> str:
    return complaints(tool, root, {**dict.fromkeys(HEADERS, ""), path: text}, [path])


def circles(root: Path, files: dict[str, str]) -> list[str]:
    sources = [name for name in files if name.endswith(".c")]
    return complaints("circles.py", root, files, sources).splitlines()


def function(name: str, *callees: str) -> str:
    declarations = "".join(f"void {callee}(void);" for callee in callees)
    calls = "".join(f"{callee}();" for callee in callees)
    return f"{declarations} void {name}(void) {{ {calls} }}"


@pytest.mark.parametrize("path, name, complaint", [
    ("src/canopen/a.c", '"../modbus/wire.h"', "canopen must not include modbus"),
    ("src/core/a.c", '"../modbus/wire.h"', "core must not include modbus"),
    ("src/modbus/a.c", "<movifb/devices/card.h>", "modbus must not include devices"),
    ("src/modbus/a.c", "<stdlib.h>", "stdlib.h is neither"),
    ("src/modbus/a.c", '"stdio.h"', "stdio.h is neither"),
    ("include/movifb/core/a.h", '"../../../src/core/bytes.h"', "a public header must not"),
    ("src/misc/a.c", "<stdint.h>", "not in one of the folders"),
])
def test_a_forbidden_include_is_named(tmp_path, path, name, complaint):
    assert complaint in check("layering.py", tmp_path, path, f"#include {name}")


@pytest.mark.parametrize("name", ['"../modbus/wire.h"', '"movifb/devices/card.h"', "<string.h>"])
def test_a_device_may_include_what_is_below_it(tmp_path, name):
    assert check("layering.py", tmp_path, "src/devices/a.c", f"#include {name}") == ""


@pytest.mark.parametrize("code, complaint", [
    ("#include <stdlib.h>\nvoid *movifb_f(void) { return malloc(1); }", "needs malloc"),
    ("#include <string.h>\nsize_t movifb_f(char *s) { return strlen(s); }", "needs strlen"),
    ("int movifb_count = 1;", "movifb_count is a writable global"),
    ("int movifb_f(void) { static int calls; return calls++; }", "is a writable global"),
    ("int helper(void) { return 1; }", "exports helper"),
])
def test_a_forbidden_symbol_is_named(tmp_path, code, complaint):
    assert complaint in check("objects.py", tmp_path, "src/core/a.c", code)


def test_constant_tables_and_mem_functions_pass(tmp_path):
    code = """#include <string.h>
              static const char *const texts[] = {"a", "b"};
              void movifb_f(char *to, int i) { memcpy(to, texts[i], 1); }"""
    assert check("objects.py", tmp_path, "src/core/a.c", code) == ""


def test_a_circle_is_printed_once_with_a_symbol_for_each_step(tmp_path: Path) -> None:
    files = {"a.c": function("a", "b"), "b.c": function("b", "c"), "c.c": function("c", "a", "d"),
             "d.c": function("d"), "top.c": function("top", "a")}
    assert circles(tmp_path, files) == [
        "a circle of calls:", "  a.c calls b in b.c", "  b.c calls c in c.c",
        "  c.c calls a in a.c"]


def test_separate_circles_are_all_printed(tmp_path: Path) -> None:
    files = {"a.c": function("a", "b"), "b.c": function("b", "a"),
             "c.c": function("c", "d"), "d.c": function("d", "c")}
    assert circles(tmp_path, files).count("a circle of calls:") == 2


def test_an_inline_function_calls_from_the_file_that_it_lands_in(tmp_path: Path) -> None:
    files = {"a.c": function("a", "b"),
             "a.h": "void a(void); static inline void wrapper(void) { a(); }",
             "b.c": '#include "a.h"\nvoid b(void) { wrapper(); }'}
    assert "  b.c calls a in a.c" in circles(tmp_path, files)


def test_calls_that_meet_below_are_no_circle(tmp_path: Path) -> None:
    files = {"a.c": function("a", "b", "c"), "b.c": function("b", "c"), "c.c": function("c")}
    assert circles(tmp_path, files) == []


def test_a_callback_is_no_circle(tmp_path: Path) -> None:
    files = {"a.c": "void b(void (*)(void)); void heard(void) {} void a(void) { b(heard); }",
             "b.c": "void b(void (*callback)(void)) { callback(); }"}
    assert circles(tmp_path, files) == []

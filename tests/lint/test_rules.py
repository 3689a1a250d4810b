"""The layering and object checks, on small trees that break each rule."""

import subprocess
import sys
from pathlib import Path

import pytest

TOOLS = Path(__file__).parents[2] / "tools" / "lint"
HEADERS = ["src/core/bytes.h", "src/modbus/wire.h", "include/movifb/devices/card.h"]


def check(tool, root, path, text):
    for name, content in [*((header, "") for header in HEADERS), (path, text)]:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(content + "\n")
    run = subprocess.run([sys.executable, TOOLS / tool, path], cwd=root, capture_output=True,
                         text=True)
    assert run.returncode == (1 if run.stderr else 0)
    return run.stderr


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

"""The programs here use all that is public in the headers, and no private field."""

import re
import subprocess
from pathlib import Path

import pytest
from clang.cindex import CursorKind, Diagnostic, Index

HERE = Path(__file__).resolve().parent
ROOTS = [HERE.parents[1] / "include", HERE.parents[1] / "port/posix/include"]
HEADERS = sorted(header for root in ROOTS for header in root.rglob("*.h"))
PROGRAMS = sorted(HERE.glob("*.c"))
NAME = re.compile(r"\b(?:movifb|MOVIFB)_\w+")

# What a user cannot need to name: MOVIFB_DPV1_IM0 does it for them.
BEHIND_MACROS = {"movifb_dpv1_im0_service", "movifb_dpv1_config.im0",
                 "movifb_dpv1_config.im0_calls"}


def without_comments(text):
    return re.sub(r'/\*.*?\*/|"(?:\\.|[^"\\\n])*"', " ", text, flags=re.S)


def private_lines(header):
    """From each @privatesection to the next @publicsection, or to the end of its struct."""
    numbers, is_private = set(), False
    for number, line in enumerate(header.read_text().splitlines(), 1):
        if "@publicsection" in line or line.startswith("}"):
            is_private = False
        is_private |= "@privatesection" in line
        if is_private:
            numbers.add(number)
    return numbers


def parse(path, text=None):
    builtins = subprocess.check_output(["clang", "-print-resource-dir"], text=True).strip()
    flags = ["-std=c99", f"-isystem{builtins}/include", *(f"-I{root}" for root in ROOTS)]
    unit = Index.create().parse(str(path), flags, [(str(path), text)] if text else None)
    assert not [str(found) for found in unit.diagnostics if found.severity >= Diagnostic.Error]
    return unit.cursor


def field_name(field):
    return f"{field.semantic_parent.spelling}.{field.spelling}"


@pytest.fixture(scope="module")
def declared():
    """The public names, with each field as STRUCT.FIELD; and the private fields."""
    hidden = {str(header): private_lines(header) for header in HEADERS}
    everything = parse("all.c", "".join(f'#include "{header}"\n' for header in HEADERS))
    public, private, mentions = set(), set(), []
    for cursor in everything.walk_preorder():
        if cursor.kind == CursorKind.FIELD_DECL and cursor.location.file.name in hidden:
            is_private = cursor.location.line in hidden[cursor.location.file.name]
            (private if is_private else public).add(field_name(cursor))
    for header in HEADERS:
        lines = enumerate(header.read_text().splitlines(), 1)
        text = "\n".join(line for number, line in lines if number not in hidden[str(header)])
        guards_and_forward_declarations = r"(?m)^#(ifndef|define) \w+_H$|^struct \w+;$"
        text = re.sub(guards_and_forward_declarations, "", without_comments(text))
        # A struct with no public field counts only if something public mentions it.
        text = re.sub(r"typedef struct (\w+) \{\s*\} \1;", "", text)
        mentions += NAME.findall(re.sub(r"struct \w+ \*|extern const struct \w+", "", text))
    return public | set(mentions), private


@pytest.fixture(scope="module")
def used():
    names = set()
    for source in PROGRAMS + sorted(HERE.glob("*.h")):
        names |= set(NAME.findall(without_comments(source.read_text())))
    for program in PROGRAMS:
        for top in parse(program).get_children():
            if top.location.file.name == str(program):
                names |= {field_name(cursor.referenced) for cursor in top.walk_preorder()
                          if cursor.kind in (CursorKind.MEMBER_REF, CursorKind.MEMBER_REF_EXPR)}
    return names


def test_each_kind_of_name_is_found(declared):
    public, private = declared
    assert {"movifb_params_load", "movifb_port", "MOVIFB_COUNT", "MOVIFB_OK", "movifb_port.send",
            "movifb_dp_slave.status", "movifb_posix_wait"} <= public
    assert "movifb_dp_slave.config" in private


def test_all_that_is_public_is_used(declared, used):
    unused = sorted(declared[0] - used - BEHIND_MACROS)
    assert not unused, "public, but not used in tests/compat:\n" + "\n".join(unused)


def test_no_private_field_is_used(declared, used):
    assert not declared[1] & used

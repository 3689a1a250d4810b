"""Each C snippet in the docs compiles as C99, and as C++20, which insists on the fields' order."""

import re
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
INCLUDES = [ROOT / "include", *ROOT.glob("port/*/include"), "/usr/include/lwip"]
COMPILERS = {"c": ["gcc", "-xc", "-std=c99", "-Werror=implicit-function-declaration"],
             "c++": ["g++", "-xc++", "-std=c++20"]}


def snippets():
    for page in sorted((ROOT / "docs").rglob("*.md")):
        for number, code in enumerate(re.findall(r"```c\n(.*?)```", page.read_text(), re.S), 1):
            if not code.startswith(" "):  # lines to add to an initializer
                yield pytest.param(code, id=f"{page.stem}-{number}")


def as_program(code):
    """Declarations stay at file scope, and statements go into a function."""
    declarations, statements = [], []
    part = declarations
    for line in code.splitlines():
        if re.match(r"(static|struct|typedef|enum)\b|#", line):
            part = declarations
        elif re.match(r"\w", line):
            part = statements
        part.append(line)
    text = "\n".join(declarations)
    # What a snippet takes for granted comes from the header, unless it declares that itself.
    given = [line for line in (HERE / "snippet_context.h").read_text().splitlines()
             if not (name := re.match(r"extern .*?(\w+)(\[\w*\])?;", line))
             or not re.search(rf"^(static [^(=]*|}} )\b{name[1]}\b", text, re.M)]
    return "\n".join([*given, text, "void run(void) {", *statements, "}"])


@pytest.mark.parametrize("language", COMPILERS)
@pytest.mark.parametrize("code", snippets())
def test_compiles(code, language):
    command = [*COMPILERS[language], "-D_DEFAULT_SOURCE", "-fsyntax-only",
               *(f"-I{folder}" for folder in INCLUDES), "-"]
    outcome = subprocess.run(command, input=as_program(code), capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stderr

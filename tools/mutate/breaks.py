"""Finds the places at which a C file can be broken, with clang's parser."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from clang.cindex import (  # type: ignore[import]
    Cursor, CursorKind, Index, Token, TokenKind, TranslationUnit)

OTHER_OPERATOR = {
    "<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "==", "&&": "||", "||": "&&",
    "+": "-", "-": "+", "*": "/", "/": "*", "%": "/", "<<": ">>", ">>": "<<",
    "&": "|", "|": "&", "^": "|", "+=": "-=", "-=": "+=", "*=": "/=", "/=": "*=",
    "<<=": ">>=", ">>=": "<<=", "&=": "|=", "|=": "&=", "^=": "|=",
}
OTHER_UNARY_OPERATOR = {"++": "--", "--": "++", "!": "", "~": "", "-": ""}
OTHER_TRUTH = {"true": "false", "false": "true"}
BIT_OPERATORS = {"&", "|", "^", "~", "&=", "|=", "^="}
JUMPS = (CursorKind.BREAK_STMT, CursorKind.CONTINUE_STMT, CursorKind.RETURN_STMT)

# The kind of a break, the offsets of its start and end, and the texts to choose from.
Edit = tuple[str, int, int, list[str]]


@dataclass(frozen=True)
class Break:
    kind: str
    path: str
    function: str  # empty in a table outside any function
    line: int
    column: int
    line_text: str
    offset: int
    old: str
    new: str

    def applied_to(self, source: bytes) -> bytes:
        end = self.offset + len(self.old.encode())
        return source[:self.offset] + self.new.encode() + source[end:]

    def identity(self) -> tuple[str | int, ...]:
        """What stays the same when other lines of the file change."""
        return self.path, self.function, self.line_text, self.column, self.old, self.new

    def __str__(self) -> str:
        old, new = (" ".join(text.split()) for text in (self.old, self.new))
        change = f"`{old}`" if self.kind == "dropped" else f"`{old}` -> `{new}`"
        return f"{self.path}:{self.line}:{self.column}: {self.kind} {change}"


def span(cursor: Cursor) -> tuple[int, int]:
    extent = cursor.extent
    return extent.start.offset, extent.end.offset


def dropped_statements(block: Cursor, source: bytes) -> Iterator[Edit]:
    for statement in block.get_children():
        while statement.kind in (CursorKind.CASE_STMT, CursorKind.DEFAULT_STMT):
            statement = list(statement.get_children())[-1]
        start, end = span(statement)
        if (statement.kind.is_expression() or statement.kind in JUMPS) and source[end] == ord(";"):
            yield "dropped", start, end, [""]


def inverted_condition(cursor: Cursor, source: bytes) -> Iterator[Edit]:
    children = list(cursor.get_children())
    start, end = span(children[-1 if cursor.kind == CursorKind.DO_STMT else 0])
    if start < end < span(cursor)[1]:  # not inside a macro
        yield "inverted", start, end, [f"!({source[start:end].decode()})"]


def changed_operator(cursor: Cursor, source: bytes) -> Iterator[Edit]:
    """The operator is whatever text of the expression belongs to no operand."""
    operands = [span(child) for child in cursor.get_children()]
    whole = span(cursor)
    if len(operands) == 2:
        others, gaps = OTHER_OPERATOR, [(operands[0][1], operands[1][0])]
    else:
        others = OTHER_UNARY_OPERATOR
        gaps = [(whole[0], operands[0][0]), (operands[0][1], whole[1])]
    for start, end in gaps:
        operator = source[start:end].strip()
        if operator.decode() in others:
            start = source.index(operator, start)
            yield "operator", start, start + len(operator), [others[operator.decode()]]


def edits_of_code(definition: Cursor, source: bytes) -> Iterator[Edit]:
    for cursor in definition.walk_preorder():
        match cursor.kind:
            case CursorKind.COMPOUND_STMT:
                yield from dropped_statements(cursor, source)
            case (CursorKind.IF_STMT | CursorKind.WHILE_STMT | CursorKind.DO_STMT
                  | CursorKind.CONDITIONAL_OPERATOR):
                yield from inverted_condition(cursor, source)
            case (CursorKind.BINARY_OPERATOR | CursorKind.COMPOUND_ASSIGNMENT_OPERATOR
                  | CursorKind.UNARY_OPERATOR):
                yield from changed_operator(cursor, source)


def is_constant(token: Token, following: str) -> bool:
    """Tells a number, a character, an enumerator or a macro without arguments."""
    if token.kind == TokenKind.LITERAL:
        return not token.spelling.startswith('"')
    return (token.kind == TokenKind.IDENTIFIER and token.spelling.isupper()
            and token.spelling != "NULL" and following != "(")


def edits_of_constants(definition: Cursor) -> Iterator[Edit]:
    """Works on tokens, so as to reach the arguments of macros, of which tables are made."""
    tokens = list(definition.get_tokens())
    texts = [token.spelling for token in tokens] + [""]
    body = next((i for i, text in enumerate(texts) if text in ("{", "=")), len(tokens))
    for i in range(body + 1, len(tokens)):
        text = texts[i]
        if text in OTHER_TRUTH:
            yield "constant", *span(tokens[i]), [OTHER_TRUTH[text]]
        elif not is_constant(tokens[i], texts[i + 1]):
            continue
        elif BIT_OPERATORS & {texts[i - 1], texts[i + 1]}:
            yield "mask", *span(tokens[i]), [f"({text} << 1)", f"({text} >> 1)"]
        else:
            yield "constant", *span(tokens[i]), [f"({text} + 1)", f"({text} - 1)"]


def places_in(root: Path, path: str) -> list[list[Break]]:
    """Returns, for each place in the file's functions and tables, the ways to break it."""
    file = root / path
    source = file.read_bytes()
    unit = Index.create().parse(str(file), ["-xc", "-std=c99", f"-I{root}/include"],
                                options=TranslationUnit.PARSE_INCOMPLETE)
    for diagnostic in unit.diagnostics:
        if diagnostic.severity >= diagnostic.Error:
            raise SystemExit(f"mutate: {diagnostic}")
    lines = source.decode().split("\n")
    places = []
    for definition in unit.cursor.get_children():
        is_function = definition.kind == CursorKind.FUNCTION_DECL
        if not (is_function or definition.kind == CursorKind.VAR_DECL):
            continue
        if definition.location.file.name != str(file) or not definition.is_definition():
            continue
        function = definition.spelling if is_function else ""
        for kind, start, end, texts in [*edits_of_code(definition, source),
                                        *edits_of_constants(definition)]:
            line = source.count(b"\n", 0, start) + 1
            column = start - source.rfind(b"\n", 0, start)
            places.append([Break(kind, path, function, line, column, lines[line - 1], start,
                                 source[start:end].decode(), text) for text in texts])
    return places

"""Writes the API references beside this file, from the headers and the built package's docstrings."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rockhop

HERE = Path(__file__).resolve().parent
HEADERS = HERE.parents[1] / "engine/include/rockhop"
# Those that a newcomer needs first. The others follow by name.
FIRST_HEADERS = ["db.h", "types.h", "status.h", "batch.h", "options.h", "stream.h"]
NOT_CPP = {"c.h", "arrow_abi.h", "export.h"}
LINE_WIDTH = 100

BOILERPLATE = re.compile(
    r'^(#(if|endif|include|define \w+_H_).*|namespace rockhop \{|\}  // namespace.*|extern "C" \{|\}'
    r"|/\* NOLINT.*)(\n|\Z)",
    re.MULTILINE,
)
PRIVATE_PART = re.compile(r"\n+ private:\n.*?(?=\n\};)", re.DOTALL)
LEADING_COMMENT = re.compile(r"(//.*\n)+|/\*(?s:.*?)\*/\n")
TYPE_NAME = re.compile(
    r"(?:template.*\n)?(?:class|struct|enum class) (?:\[\[\w+\]\] |ROCKHOP_EXPORT )?(\w+) ?[:{]"
)


def preamble(title: str, source: str, guide: str) -> str:
    return f"# {title}\n\n`./dev reference` makes this page from {source}. For a first example, see [{guide}](../{guide})."


def code(language: str, text: str) -> str:
    return f"```{language}\n{text}\n```"


def paragraphs_of(header: Path) -> list[str]:
    """The public declarations, split at the blank lines that are outside any class."""
    text = PRIVATE_PART.sub("", header.read_text())
    text = BOILERPLATE.sub(lambda line: line[0] if ends_function(line) else "", text)
    return [part.strip() + "\n" for part in re.split(r"\n\n+(?=\S)", text) if part.strip()]


def ends_function(line: re.Match[str]) -> bool:
    """A lone brace ends either a function or an extern "C" block."""
    return line[1] == "}" and not line.string[: line.start()].endswith("__cplusplus\n")


def prose_of(comment: str) -> str:
    """Indented lines stay as they are, as an example."""
    lines = re.sub(r"^(//|/\*| \*(?!/)) ?| ?\*/$", "", comment.rstrip(), flags=re.MULTILINE)
    return re.sub(r"^  ", "    ", lines, flags=re.MULTILINE)


def describe_header(header: Path, language: str) -> Iterator[str]:
    for paragraph in paragraphs_of(header):
        comment = LEADING_COMMENT.match(paragraph)
        declarations = paragraph[comment.end() if comment else 0 :].rstrip()
        if name := TYPE_NAME.match(declarations):
            yield f"### {name[1]}"
        if comment:
            yield prose_of(comment[0])
        if declarations:
            yield code(language, declarations)


def cpp_page() -> Iterator[str]:
    yield preamble("C++ reference", "the public headers", "embedding.md")
    yield "Everything is in the namespace `rockhop`."
    others = {header.name for header in HEADERS.glob("*.h")} - NOT_CPP - set(FIRST_HEADERS)
    for name in [*FIRST_HEADERS, *sorted(others)]:
        yield f"## `rockhop/{name}`"
        yield from describe_header(HEADERS / name, "cpp")


def c_page() -> Iterator[str]:
    yield preamble("C reference", "`rockhop/c.h`", "embedding.md")
    yield from describe_header(HEADERS / "c.h", "c")


def signature_of(name: str, function: Any) -> str:
    """Without the types of the parameters, which an editor shows."""
    signature = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    line = name + str(signature.replace(parameters=parameters)).replace("'", '"')
    line = re.sub(r' -> "(.*)"$', r" -> \1", line)
    return textwrap.fill(line, LINE_WIDTH, subsequent_indent="    ")


def docstring_of(name: str, member: Any) -> str:
    if not member.__doc__:
        raise ValueError(f"{name} has no docstring")
    return inspect.cleandoc(member.__doc__)


def describe_function(name: str, function: Any, level: str) -> Iterator[str]:
    yield f"{level} `{name}`"
    if not isinstance(function, property):
        yield code("python", signature_of(name, function))
    yield docstring_of(name, function)


def describe_class(name: str, kind: type) -> Iterator[str]:
    yield f"## `{name}`"
    yield docstring_of(name, kind)
    if issubclass(kind, dict):
        yield code("python", inspect.getsource(kind).partition('"""\n\n')[2].rstrip())
        return
    for base in reversed(kind.__mro__):
        if not base.__module__.startswith("rockhop"):
            continue
        for member_name, member in vars(base).items():
            if not member_name.startswith("_"):
                yield from describe_function(member_name, member, "###")


def python_page() -> Iterator[str]:
    yield preamble("Python reference", "the package's docstrings", "python.md")
    members = {name: getattr(rockhop, name) for name in rockhop.__all__}
    members["sqlite.load"] = rockhop.sqlite.load
    for name, member in members.items():
        if inspect.isfunction(member):
            yield from describe_function(f"rockhop.{name}", member, "##")
    for name, member in members.items():
        if inspect.isclass(member):
            yield from describe_class(f"rockhop.{name}", member)


def pages() -> dict[Path, str]:
    parts = {"python.md": python_page(), "cpp.md": cpp_page(), "c.md": c_page()}
    return {HERE / name: "\n\n".join(page) + "\n" for name, page in parts.items()}


if __name__ == "__main__":
    for path, page in pages().items():
        path.write_text(page)

#!/usr/bin/env python3
"""Fails if files import each other in a circle, or a runtime module imports a later one.

A file imports another if it names an item defined there, directly or through re-exports.
Tests, method calls and the `pub use` lines of `mod.rs` and `lib.rs` are not imports.
Run it from the root of the repository.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

Name = tuple[str, ...]
Imports = dict[Path, dict[Path, set[str]]]

LAYERED = Path("enclose-runtime/src")
COMMENT_OR_LITERAL = re.compile(
    r"""//[^\n]*|/\*.*?\*/|\b[bc]?r(#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.[^']*|[^'\\])'""", re.S
)
TEST_MODULE = re.compile(r"#\[cfg\((?:all\()?test\b[^\]]*\]\s*(?:pub\S* )?mod \w+")
INLINE_MODULE = re.compile(r"(#\[cfg\((?:all\()?test\b[^\]]*\]\s*)?(?:pub\S* )?\bmod (\w+) \{")
USE = re.compile(r"(\bpub(?:\([^)]*\))? )?\buse ([\w\s:{},*]+);")
ITEM = re.compile(r"\b(?:struct|enum|union|trait|type|fn|const(?! fn)|static|macro_rules!) (\w+)")
PATH = re.compile(r"(?<!\w)(?<!::)(?<![^.]\.)(?<!fn )(?<!mod )\w+(?:::\w+)*\b(?!:[^:])")


@dataclass
class Module:
    file: Path
    items: set[str]
    paths: set[Name]
    uses: dict[str, Name] = field(default_factory=dict)
    globs: list[Name] = field(default_factory=list)


def leaves(tree: str) -> Iterator[tuple[str, Name]]:
    """Each name that a `use` tree binds, with its path."""
    while group := re.search(r"((?:\w+::)*)\{([^{}]*)\}", tree):
        flat = ",".join(group[1] + leaf.strip() for leaf in group[2].split(",") if leaf.strip())
        tree = tree[: group.start()] + flat + tree[group.end() :]
    for leaf in tree.split(","):
        path, _, alias = leaf.strip().partition(" as ")
        segments = tuple(path.removesuffix("::self").split("::"))
        yield alias or segments[-1], segments


def parse(file: Path, name: Name, code: str) -> Iterator[tuple[Name, Module]]:
    """The module with this code, and all modules inside it that are not tests."""
    while inline := INLINE_MODULE.search(code):
        end = inline.end()
        while code.count("{", inline.start(), end) > code.count("}", inline.start(), end):
            end = code.index("}", end) + 1
        if not inline[1]:
            yield from parse(file, (*name, inline[2]), code[inline.end() : end - 1])
        code = code[: inline.start()] + code[end:]
    code = TEST_MODULE.sub("", code)
    folder = file.parent if file.stem in ("mod", "lib", "main") else file.with_suffix("")
    for child in re.findall(r"\bmod (\w+);", code):
        flat = folder / f"{child}.rs"
        yield from read(flat if flat.exists() else folder / child / "mod.rs", (*name, child))
    paths = {tuple(path.split("::")) for path in PATH.findall(USE.sub("", code))}
    module = Module(file, set(ITEM.findall(code)), paths)
    for public, tree in USE.findall(code):
        for bound, path in leaves(tree):
            if bound == "*":
                module.globs.append(path[:-1])
            else:
                module.uses[bound] = path
            if not (public and file.stem in ("mod", "lib")):
                module.paths.add(path)
    yield name, module


def read(file: Path, name: Name) -> Iterator[tuple[Name, Module]]:
    if file.stem != "tests":
        yield from parse(file, name, COMMENT_OR_LITERAL.sub(" ", file.read_text("utf-8")))


def resolve(
    crate: dict[Name, Module], at: Name, path: Name, seen: tuple[tuple[Name, str], ...] = ()
) -> tuple[Path, str] | None:
    """The file and name of the item that `path` means in the module `at`, if the crate has it."""
    if not path or at not in crate:
        return None
    head, rest, module = path[0], path[1:], crate[at]
    inner = {"crate": (), "super": at[:-1], "self": at}.get(head, (*at, head))
    if rest and inner in crate:
        return resolve(crate, inner, rest, seen)
    if (at, head) in seen:
        return None
    seen = (*seen, (at, head))
    if head in module.uses:
        return resolve(crate, at, module.uses[head] + rest, seen)
    if head in module.items:
        return module.file, head
    return next(filter(None, (resolve(crate, at, g + path, seen) for g in module.globs)), None)


def imports(root: Path) -> Imports:
    """For each file of a crate, the files that it imports and the items that it names there."""
    crate = dict(read(root, ()))
    graph: Imports = {module.file: {} for module in crate.values()}
    for name, module in crate.items():
        for file, item in filter(None, (resolve(crate, name, path) for path in module.paths)):
            if file != module.file:
                graph[module.file].setdefault(file, set()).add(item)
    return graph


def circles(graph: Imports) -> list[list[Path]]:
    """The strongly connected components with more than one file."""
    reach = {file: set(graph[file]) for file in graph}
    for via in graph:
        for file in graph:
            if via in reach[file]:
                reach[file] |= reach[via]
    found = {frozenset(b for b in reach[a] if a in reach[b]) for a in graph}
    return sorted(sorted(circle) for circle in found if circle)


def faults(root: Path) -> Iterator[str]:
    graph = imports(root)
    edges = {
        (a, b): f"\n  {a} -> {b.relative_to(root.parent)}: {', '.join(sorted(items))}"
        for a in sorted(graph)
        for b, items in sorted(graph[a].items())
    }
    for circle in circles(graph):
        lines = (line for (a, b), line in edges.items() if a in circle and b in circle)
        yield f"A circle of {len(circle)} files:{''.join(lines)}"
    if root.parent == LAYERED:
        order = re.findall(r"^(?:pub\S* )?mod (\w+);", root.read_text("utf-8"), re.M) + ["lib"]
        layer = {f: order.index(f.relative_to(LAYERED).parts[0].removesuffix(".rs")) for f in graph}
        for (a, b), line in edges.items():
            if layer[a] < layer[b]:
                yield f"An import of a module that {root} declares later:{line}"


if __name__ == "__main__":
    roots = [r for p in ("src", "*/src") for f in ("lib", "main") for r in Path().glob(f"{p}/{f}.rs")]
    if not roots:
        sys.exit("No crate here: run this from the root of the repository.")
    report = [fault for root in sorted(roots) for fault in faults(root)]
    print("\n\n".join(report) or "No import circles.")
    sys.exit(1 if report else 0)

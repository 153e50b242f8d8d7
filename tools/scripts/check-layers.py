#!/usr/bin/env python3
"""Checks that includes point down only: tools/scripts/check-layers.py [ROOT]."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path


def within(parent: str, folders: str) -> list[str]:
    return [f"{parent}/{folder}" for folder in folders.split()] + [parent]


# From the bottom up. A file may include from its own folder, and from those before it.
LAYERS = [
    "lib/include",
    *within("lib/src", "platform support sparse tuned blocks reference"),
    "sfm/include",
    *within("sfm/src", "model families run black_boxes prepare enumeration flow levels presolve "
                       "lovasz descent route certificate labels ratios cuts"),
    *within("tools/vision", "include"),
    *within("tools/io", "include base files text arrays pictures graphs problems"),
    "tools/cli",
    *within("mpi", "include"),
    "python",
]
TOP_FOLDERS = ["lib", "sfm", "tools", "mpi", "python"]
INCLUDE_ROOTS = ["lib/include", "lib/src", "sfm/include", "sfm/src", "tools/io/include",
                 "tools/vision/include", "tools", "mpi/include", "mpi/src", "python/src"]

# A file that starts with the first path may include none that starts with the second.
BARRED = [
    ("sfm/include/", "lib/src/"),
    ("tools/", "sfm/src/"),
    ("tools/io/", "tools/vision/"),
    ("tools/io/include/", "lib/src/"),
    ("tools/vision/include/", "lib/src/"),
    ("mpi/", "sfm/src/"),
    ("mpi/", "tools/"),
    ("mpi/include/", "lib/src/"),
]
# Folders that the rest enters through one header, and the one folder that may look behind a door.
DOORS = {"sfm/src/flow": "sfm/src/flow/cut_solver.hpp",
         "sfm/src/levels": "sfm/src/levels/level_solver.hpp"}
INSIDER = "sfm/src/levels"

PLATFORM = "lib/src/platform"
# MinGW's fma is not exact, and each standard library's reduce adds in an order of its own.
NOT_PORTABLE = re.compile(r"__builtin_|__attribute__|\[\[gnu::|#pragma (?!once)|<sys/mman\.h>"
                          r"|std::fma\b|std::reduce\b")
EXPORT_MARK = "lib/include/dsfm/export.hpp"


def layer_of(path: str) -> str:
    return max((layer for layer in LAYERS if path.startswith(layer + "/")), key=len, default="")


def objection(source: str, target: str) -> str:
    """Why the source may not include the target; empty if it may."""
    own, other = layer_of(source), layer_of(target)
    if not other or LAYERS.index(other) > LAYERS.index(own):
        return f"{target} is not below {own}"
    if own not in (other, INSIDER) and DOORS.get(other, target) != target:
        return f"{other} is entered only through {DOORS[other]}"
    private = other.startswith("lib/src") and other != PLATFORM and source.startswith("tools/")
    private |= own == "python" and other != own and not other.endswith("include")
    if private or any(source.startswith(a) and target.startswith(b) for a, b in BARRED):
        return f"{target} is private to another library"
    return ""


def faults(root: Path, source: str) -> Iterator[str]:
    is_portable = layer_of(source) != PLATFORM and source != EXPORT_MARK
    for number, line in enumerate((root / source).read_text().splitlines(), 1):
        if is_portable and NOT_PORTABLE.search(line):
            yield f"{source}:{number}: this belongs in {PLATFORM}"
        if include := re.match(r'#include "(.+)"', line):
            places = (f"{folder}/{include[1]}" for folder in INCLUDE_ROOTS)
            target = next((path for path in places if (root / path).exists()), include[1])
            if reason := objection(source, target):
                yield f"{source}:{number}: {reason}"


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[2]
    paths = (path.relative_to(root).as_posix() for top in TOP_FOLDERS
             for path in sorted((root / top).rglob("*.[ch]pp")))
    found = [fault for path in paths if layer_of(path) for fault in faults(root, path)]
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())

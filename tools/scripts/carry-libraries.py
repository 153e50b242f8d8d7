#!/usr/bin/env python3
"""Puts a wheel's shared libraries and their licences into it, and gives it its manylinux tag:
tools/scripts/carry-libraries.py WHEEL FOLDER. Debian's packages supply the licences."""

import hashlib
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# A manylinux wheel may leave these to the system.
SYSTEM = re.compile(r"(libc|libm|libdl|librt|libpthread|libstdc\+\+|libgcc_s|ld-linux[\w-]*)\.so")
# Each of these has a permissive licence. Any other is refused, since it might be under the GPL.
PERMISSIVE = {"libLerc", "libdeflate", "libexpat", "libjpeg", "liblzma", "libnifti2", "libpng16",
              "libsharpyuv", "libtbb", "libtiff", "libutf8proc", "libwebp", "libz", "libznz",
              "libzstd"}
JBIG = "libjbig.so.0"
WITHOUT_JBIG = Path(__file__).resolve().parents[2] / "packaging/without_jbig.cpp"
# One header of each library that is compiled into the module.
HEADERS = ["eigen3/Eigen/Core", "boost/version.hpp", "fmt/core.h", "nlohmann/json.hpp",
           "pybind11/pybind11.h"]
# For a manylinux tag's glibc, the newest symbol versions of the C++ runtime that it promises too.
RUNTIMES: dict[tuple[int, ...], dict[str, tuple[int, ...]]] = {
    (2, 31): {"GLIBCXX": (3, 4, 28), "CXXABI": (1, 3, 12), "GCC": (7, 0, 0)},
    (2, 34): {"GLIBCXX": (3, 4, 29), "CXXABI": (1, 3, 13), "GCC": (7, 0, 0)},
    (2, 35): {"GLIBCXX": (3, 4, 30), "CXXABI": (1, 3, 13), "GCC": (12, 0, 0)},
    (2, 39): {"GLIBCXX": (3, 4, 33), "CXXABI": (1, 3, 15), "GCC": (14, 0, 0)},
}


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def libraries_of(module: Path) -> dict[str, Path]:
    """All that the module loads, directly or not, but for libjbig and the system's own."""
    found = {}
    for name, path in re.findall(r"(\S+) => (.+?)(?: \(0x\w+\))?$", run("ldd", module), re.M):
        if SYSTEM.match(name) or name == JBIG:
            continue
        if name.split(".")[0] not in PERMISSIVE:
            sys.exit(f"{name} is not known to have a permissive licence, so it is not carried")
        if path == "not found":
            sys.exit(f"{name} was not found")
        found[name] = Path(path)
    return found


def carry(module: Path, libraries: dict[str, Path], folder: Path) -> None:
    """Each copy gets a name of its own, so that no other in the process is taken for it."""
    folder.mkdir()
    names = {JBIG: "libdsfm_without_jbig.so"}
    run("c++", "-shared", "-fPIC", "-o", folder / names[JBIG], WITHOUT_JBIG)
    for name, path in libraries.items():
        digest = hashlib.sha256(path.read_bytes()).hexdigest()[:8]
        names[name] = name.replace(".so", f"-{digest}.so", 1)
        shutil.copy(path, folder / names[name])
    for file in (module, *folder.iterdir()):
        run("strip", "--strip-unneeded", file)
        if file != module:
            run("patchelf", "--set-soname", file.name, file)
        run("patchelf", "--force-rpath", "--set-rpath", f"$ORIGIN/../{folder.name}", file)
        for name in names.keys() & run("patchelf", "--print-needed", file).split():
            run("patchelf", "--replace-needed", name, names[name], file)


def add_licences(files: list[str], folder: Path) -> None:
    folder.mkdir(parents=True)
    for file in files:
        package = run("dpkg-query", "--search", file).split(":")[0]
        notice = Path(f"/usr/share/doc/{package}/copyright").read_text()
        (folder / f"{package}.txt").write_text(notice)
        if "Apache-2.0" in notice:  # Debian's notices only refer to its text.
            shutil.copy("/usr/share/common-licenses/Apache-2.0", folder / "Apache-2.0.txt")


def platform_tag(files: list[Path]) -> str:
    """The oldest manylinux that has every symbol version that the files ask of the system."""
    needs: dict[str, tuple[int, ...]] = {}
    listing = run("objdump", "--private-headers", *files)
    for family, version in re.findall(r"(?m)^ +0x.* (GLIBC|GLIBCXX|CXXABI|GCC)_(\S+)$", listing):
        if not re.fullmatch(r"[\d.]+", version):
            sys.exit(f"no manylinux tag is known for {family}_{version}")
        needs[family] = max(needs.get(family, ()), tuple(map(int, version.split("."))))
    glibc = needs.pop("GLIBC")
    for oldest, promised in RUNTIMES.items():
        if all(version <= promised[family] for family, version in needs.items()):
            return "manylinux_{}_{}_{}".format(*max(glibc, oldest)[:2], platform.machine())
    sys.exit(f"no manylinux tag is known for this C++ runtime: {needs}")


def main(wheel: str, destination: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        run(sys.executable, "-m", "wheel", "unpack", wheel, "--dest", scratch)
        [tree] = Path(scratch).iterdir()
        [module] = tree.glob("dsfm/*.so")
        [about] = tree.glob("*.dist-info")
        libraries = libraries_of(module)
        carry(module, libraries, tree / "dsfm.libs")
        add_licences([f"*/{platform.machine()}-linux-gnu/{name}" for name in libraries] +
                     [f"/usr/include/{header}" for header in HEADERS], about / "licenses/carried")
        tag = platform_tag([module, *(tree / "dsfm.libs").iterdir()])
        facts = about / "WHEEL"
        facts.write_text(re.sub(r"(?m)^(Tag: .*-).*$", rf"\g<1>{tag}", facts.read_text()))
        Path(destination).mkdir(parents=True, exist_ok=True)
        run(sys.executable, "-m", "wheel", "pack", tree, "--dest-dir", destination)
        print(Path(destination) / Path(wheel).name.replace(f"linux_{platform.machine()}", tag))


if __name__ == "__main__":
    main(*sys.argv[1:])

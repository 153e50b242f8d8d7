"""Has CMake build the Python package's native module. pyproject.toml says the rest."""

import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
NEEDS = ("The build needs CMake, a C++20 compiler, and the headers of Eigen, Boost, fmt, "
         "nlohmann's JSON and pybind11. On Debian, tools/scripts/install-needs installs them.")


def project_version() -> str:
    return str(re.findall(r"project\(dsfm VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def pybind11_options() -> list[str]:
    """Without the Python package of that name, CMake looks for the system's headers."""
    try:
        return [f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}"]
    except ImportError:
        return []


class BuildWithCMake(build_ext):  # type: ignore[misc]
    """CMAKE_ARGS and CMAKE_BUILD_PARALLEL_LEVEL are heeded."""

    def build_extension(self, extension: Extension) -> None:
        folder = Path(self.build_temp).resolve()
        if shutil.which("ninja"):
            os.environ.setdefault("CMAKE_GENERATOR", "Ninja")
        os.environ.setdefault("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
        options = ["-DDSFM_BUILD_PYTHON=ON", "-DDSFM_BUILD_TOOLS=OFF", "-DDSFM_BUILD_TESTS=OFF",
                   "-DDSFM_INSTALL=OFF", "-DBUILD_SHARED_LIBS=OFF", "-DDSFM_HEADER_ONLY_FMT=ON",
                   f"-DPython_EXECUTABLE={sys.executable}", *pybind11_options(),
                   *os.environ.get("CMAKE_ARGS", "").split()]
        try:
            subprocess.run(["cmake", "-S", str(ROOT), "-B", str(folder), *options], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"{error}\n{NEEDS}")
        subprocess.run(["cmake", "--build", str(folder), "--target", "dsfm_python"], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "python" / "dsfm" / target.name, target)


setup(version=project_version(), ext_modules=[Extension("dsfm._core", sources=[])],
      cmdclass={"build_ext": BuildWithCMake}, options={"build": {"build_base": "build-wheel"}})

"""Has CMake make the compiled parts of the wheel: the module and the command.

TOLLSWEEP_BUILD may name a build folder to take them from, which saves compiling them again.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Command, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

ROOT = Path(__file__).resolve().parent
GIGABYTES_PER_COMPILER = 1.5


def version() -> str:
    found = re.search(r"project\(tollsweep VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    assert found
    return found[1]


def cmake(*arguments: object) -> None:
    try:
        subprocess.run(["cmake", *map(str, arguments)], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise CompileError(
            f"{error}. docs/installing.md lists the libraries that are needed; on Debian, "
            "'scripts/install-dependencies build python' installs them"
        ) from None


def compilers() -> str:
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    count = max(1, min(len(os.sched_getaffinity(0)), int(gigabytes / GIGABYTES_PER_COMPILER)))
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(count))


def configure(folder: Path) -> None:
    options = ["-DTOLLSWEEP_PYTHON_MODULE=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    try:
        import pybind11

        options.append(f"-Dpybind11_DIR={pybind11.get_cmake_dir()}")
    except ImportError:  # CMake may still find the system's.
        pass
    (folder / "CMakeCache.txt").unlink(missing_ok=True)  # It names another environment's Python.
    cmake("-S", ROOT, "-B", folder, *options)


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        folder = Path(os.environ.get("TOLLSWEEP_BUILD") or self.build_temp)
        if not os.environ.get("TOLLSWEEP_BUILD"):
            configure(folder)
        targets = "tollsweep_program", "tollsweep_python"
        cmake("--build", folder, "--parallel", compilers(), "--target", *targets)
        module = Path(self.get_ext_fullpath("tollsweep._core"))
        scripts = Path(self.get_finalized_command("build").build_scripts)
        with tempfile.TemporaryDirectory() as staged:
            for component in "program", "python":
                cmake("--install", folder, "--strip", "--prefix", staged, "--component", component)
            for name, target in (module.name, module.parent), ("bin/tollsweep", scripts):
                found = next(Path(staged).rglob(name), None)
                if found is None:
                    raise CompileError(f"{folder} has no {name}; it was built for another Python")
                target.mkdir(parents=True, exist_ok=True)
                shutil.copy(found, target)


class BuildScripts(Command):  # type: ignore[misc]
    """The command is the program itself, since an MPI launcher starts it once for each rank."""

    user_options: list[tuple[str, str, str]] = []

    def initialize_options(self) -> None:
        self.build_dir = None

    def finalize_options(self) -> None:
        self.set_undefined_options("build", ("build_scripts", "build_dir"))

    def get_source_files(self) -> list[str]:
        return []

    def run(self) -> None:
        self.run_command("build_ext")


setup(
    version=version(),
    scripts=["tollsweep"],
    ext_modules=[Extension("tollsweep._core", [])],
    cmdclass={"build_ext": BuildWithCMake, "build_scripts": BuildScripts},
    options={"build": {"build_base": "build-wheel"}},
)

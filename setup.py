"""Compiles every module that has a .pxd file beside it, and installs the hook for Pyomo.

ADAPTIVE_LP_BUILD=checked builds with bounds checks; ADAPTIVE_LP_BUILD=interpreted compiles nothing.
Without that variable, a missing compiler gives the interpreted build.
"""

import os
import re
import runpy
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import CCompilerError, ExecError, PlatformError

BUILD = os.environ.get("ADAPTIVE_LP_BUILD", "fast")
if BUILD not in ("fast", "checked", "interpreted"):
    sys.exit(f"ADAPTIVE_LP_BUILD must be fast, checked or interpreted, not {BUILD!r}")
CORES = os.cpu_count() or 1


def reached_types(types: Path, reached: set[Path]) -> set[Path]:
    """Adds a .pxd file to `reached`, with all that it cimports, directly or not."""
    if types.exists() and types not in reached:
        reached.add(types)
        text = types.read_text(encoding="utf-8")
        for package, names in re.findall(r"^from (\S+) cimport (.+)", text, re.MULTILINE):
            folder = Path(*package.split("."))
            for module in (folder, *(folder / name for name in re.findall(r"\w+", names))):
                reached_types(module.with_suffix(".pxd"), reached)
    return reached


def remove_stale_c(source: Path) -> None:
    """Cython does not count `from package cimport module` as a dependency."""
    generated = Path("build", BUILD, source).with_suffix(".c")
    inputs = reached_types(source.with_suffix(".pxd"), {Path("build_support", BUILD, "arrays.pxi")})
    if generated.exists() and any(p.stat().st_mtime > generated.stat().st_mtime for p in inputs):
        generated.unlink()


def compiler_flags(compiler_type: str) -> list[str]:
    """No fused multiply-add: every machine then rounds alike, and takes the same steps."""
    if compiler_type == "msvc":  # setuptools adds /O2
        return ["/fp:precise"]
    return ["-O3" if BUILD == "fast" else "-O1", "-g0", "-ffp-contract=off", "-fno-math-errno"]


def extensions() -> list[Extension]:
    if BUILD == "interpreted":
        return []
    modules = [
        Extension(".".join(types.with_suffix("").parts), [types.with_suffix(".py").as_posix()])
        for package in ("adaptive_lp", "pyomo_plugin")
        for types in sorted(Path(package).rglob("*.pxd"))
        if types.stem != "native"  # inline C only; its .py twin serves the interpreted build
    ]
    for module in modules:
        remove_stale_c(Path(module.sources[0]))
    return cythonize(
        modules,
        build_dir=f"build/{BUILD}",
        include_path=[".", f"build_support/{BUILD}"],
        # Worker processes would run this file again wherever they are not forked.
        nthreads=CORES if sys.platform == "linux" and sys.version_info < (3, 14) else 0,
        quiet=True,
        compiler_directives={
            "language_level": 3,
            "boundscheck": BUILD == "checked",
            "initializedcheck": BUILD == "checked",
            "wraparound": False,
            "annotation_typing": False,
            "cdivision": True,
            "cpow": True,
            "infer_types": True,
            "auto_pickle": False,
        },
    )


class BuildIfPossible(build_ext):
    """Compiles everything in parallel, or nothing where there is no working C compiler."""

    def initialize_options(self) -> None:
        super().initialize_options()
        self.parallel = CORES

    def finalize_options(self) -> None:
        super().finalize_options()
        # Objects of the two builds have different layouts, so they must never be mixed.
        stamp = Path("build/last-build")
        if not stamp.exists() or stamp.read_text() != BUILD:
            self.force = True
        stamp.parent.mkdir(exist_ok=True)
        stamp.write_text(BUILD)

    def build_extensions(self) -> None:
        if self.compiler_works():
            for module in self.extensions:
                module.extra_compile_args = compiler_flags(self.compiler.compiler_type)
            super().build_extensions()
        elif "ADAPTIVE_LP_BUILD" in os.environ:
            raise PlatformError(f"ADAPTIVE_LP_BUILD={BUILD} needs a working C compiler")
        else:
            self.warn("no working C compiler: adaptive-lp will run interpreted, and slowly")
            self.extensions = []

    def compiler_works(self) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text("#include <Python.h>\nint probe(void) { return 0; }\n")
            try:
                self.compiler.compile([str(probe)], output_dir=folder)
            except (CCompilerError, ExecError, PlatformError, OSError):
                return False
        return True


class BuildWithHook(build_py):
    """Adds a .pth file, through which `import pyomo.environ` registers the solver."""

    def run(self) -> None:
        super().run()
        # An editable wheel takes nothing from build_lib.
        install_lib = self.get_finalized_command("install").install_lib
        site = Path(install_lib if self.editable_mode else self.build_lib)
        runpy.run_path("build_support/startup_hook.py")["write_hook"](Path(), site)


setup(ext_modules=extensions(), cmdclass={"build_ext": BuildIfPossible, "build_py": BuildWithHook})

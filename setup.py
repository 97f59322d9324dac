"""Compiles every module that has a .pxd file beside it, and installs the hook for Pyomo.

ADAPTIVE_LP_BUILD=checked builds with bounds checks; ADAPTIVE_LP_BUILD=interpreted compiles nothing.
Without that variable, a missing compiler gives the interpreted build.
"""

import hashlib
import os
import re
import runpy
import shutil
import sys
import tempfile
from pathlib import Path

import Cython
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import CCompilerError, ExecError, PlatformError

BUILD = os.environ.get("ADAPTIVE_LP_BUILD", "fast")
if BUILD not in ("fast", "checked", "interpreted"):
    sys.exit(f"ADAPTIVE_LP_BUILD must be fast, checked or interpreted, not {BUILD!r}")
CORES = min(os.cpu_count() or 1, 61)  # Windows allows no larger pool of processes

ARRAYS = Path("build_support", BUILD, "arrays.pxi")
STARTUP_CODE = Path("build_support", "startup_code.h")
# Cython's own helpers are compiled once, into this module, and not into each of the others.
SHARED_MODULE = "adaptive_lp.core._cython_shared"
CYTHON_OPTIONS = {
    "build_dir": f"build/{BUILD}",
    "include_path": [".", ARRAYS.parent.as_posix()],
    "shared_utility_qualified_name": SHARED_MODULE,
    "shared_utility_features_disabled": ["MemoryView"] if BUILD == "fast" else None,
    "compiler_directives": {
        "language_level": 3,
        "boundscheck": BUILD == "checked",
        "initializedcheck": BUILD == "checked",
        "wraparound": False,
        "annotation_typing": False,
        "cdivision": True,
        "cpow": True,
        "infer_types": True,
        "auto_pickle": False,
        "binding": False,  # private functions need no signatures at run time
    },
}


def extensions() -> list[Extension]:
    if BUILD == "interpreted":
        return []
    modules = [
        Extension(
            ".".join(types.with_suffix("").parts),
            [types.with_suffix(".py").as_posix()],
            include_dirs=["."],
        )
        for package in ("adaptive_lp", "pyomo_plugin")
        for types in sorted(Path(package).rglob("*.pxd"))
        if types.stem != "native"  # inline C only; its .py twin serves the interpreted build
    ]
    return [Extension(SHARED_MODULE, []), *modules]


def compiler_flags(compiler_type: str, debug: bool) -> list[str]:
    """No fused multiply-add: every machine then rounds alike, and takes the same steps."""
    if compiler_type == "msvc":  # setuptools adds /O2
        return ["/fp:precise"]
    return [
        "-O3" if BUILD == "fast" else "-O1",
        "-g" if debug else "-g0",
        *("-ffp-contract=off", "-fno-math-errno"),
        *(["-fno-plt"] if sys.platform == "linux" else []),  # one jump less into Python
        *("-include", STARTUP_CODE.as_posix()),
    ]


def linker_flags(compiler_type: str, debug: bool) -> list[str]:
    """Strips the symbols. MSVC leaves none in a module."""
    if debug or compiler_type == "msvc":
        return []
    return ["-Wl,-x" if sys.platform == "darwin" else "-s"]


def reached_types(types: Path, reached: set[Path]) -> set[Path]:
    """Adds a .pxd file to `reached`, with all that it cimports, directly or not."""
    if types.exists() and types not in reached:
        reached.add(types)
        text = types.read_text(encoding="utf-8")
        cimports = re.findall(r"^(?:from (\S+) )?cimport (\([^)]*|.+)", text, re.MULTILINE)
        for package, names in cimports:
            for module in (package, *(f"{package}.{n}" for n in re.findall(r"[\w.]+", names))):
                reached_types(Path(module.strip(".").replace(".", "/") + ".pxd"), reached)
    return reached


def fingerprint(module: Extension, compiler: object) -> str:
    """A hash of all that the binary is made from.

    Dates would not do: pip installs Cython afresh for each build, so its files are always newer.
    """
    files = {ARRAYS, *ARRAYS.parent.glob("*.h"), STARTUP_CODE}
    for source in map(Path, module.sources):
        files |= {source} | reached_types(source.with_suffix(".pxd"), set())
    commands = [getattr(compiler, name, None) for name in ("compiler_so", "linker_so")]
    settings = sys.version, Cython.__version__, CYTHON_OPTIONS, commands
    flags = module.extra_compile_args, module.extra_link_args
    contents = [path.read_bytes() for path in sorted(files)]
    return hashlib.sha256(repr((settings, flags, contents)).encode()).hexdigest()


class BuildIfPossible(build_ext):
    """Compiles what has changed, in parallel, or nothing where there is no working C compiler.

    Each binary is kept under its fingerprint in build/, since pip builds in a temporary folder.
    """

    def initialize_options(self) -> None:
        super().initialize_options()
        self.parallel = CORES

    def build_extensions(self) -> None:
        if self.compiler_works():
            self.translate(self.stale_modules())
            self.force = True  # the binaries in place may be newer, yet of the other build
            super().build_extensions()
        elif "ADAPTIVE_LP_BUILD" in os.environ:
            raise PlatformError(f"ADAPTIVE_LP_BUILD={BUILD} needs a working C compiler")
        else:
            self.warn("no working C compiler: adaptive-lp will run interpreted, and slowly")
            self.extensions = []

    def stale_modules(self) -> list[Extension]:
        """Gives each module its flags and its place in `kept`, and lists those not yet there."""
        self.kept: dict[str, Path] = {}
        for module in self.extensions:
            module.extra_compile_args = compiler_flags(self.compiler.compiler_type, self.debug)
            module.extra_link_args = linker_flags(self.compiler.compiler_type, self.debug)
            folder = Path("build", BUILD, f"kept-{sys.implementation.cache_tag}", module.name)
            self.kept[module.name] = kept = folder / fingerprint(module, self.compiler)[:16]
            if folder.exists() and (self.force or not kept.exists()):
                shutil.rmtree(folder)
        return [module for module in self.extensions if not self.kept[module.name].exists()]

    def translate(self, modules: list[Extension]) -> None:
        """Makes the C of these modules."""
        workers = self.parallel if self.parallel > 1 else 0
        translated = cythonize(modules, nthreads=workers, force=True, quiet=True, **CYTHON_OPTIONS)
        self.c_files = {module.name: module.sources for module in translated}

    def build_extension(self, module: Extension) -> None:
        kept, binary = self.kept[module.name], Path(self.get_ext_fullpath(module.name))
        if kept.exists():
            binary.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(kept, binary)
            return
        sources, module.sources = module.sources, self.c_files[module.name]
        super().build_extension(module)
        module.sources = sources
        kept.parent.mkdir(parents=True)
        # By way of a draft, so that an interrupted build keeps no half of a file.
        os.replace(shutil.copy(binary, kept.with_suffix(".draft")), kept)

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


if __name__ == "__main__":  # a spawned worker imports this file again
    commands = {"build_ext": BuildIfPossible, "build_py": BuildWithHook}
    setup(ext_modules=extensions(), cmdclass=commands)

"""Solves an LP and a MILP in each framework, with CBC and with only the solver's name changed.

python3.12 tests/frameworks/run.py [--keep FOLDER] [oemof] [calliope] [switch]

Each framework is installed from PyPI into an environment of its own, beside a wheel of this
checkout, so that it brings its own Pyomo. Calliope needs Python 3.12, and the comparison `cbc`.
"""

import argparse
import math
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
PACKAGES = {
    "oemof": ["oemof.solph"],
    "calliope": ["calliope>=0.7,<0.8"],
    "switch": ["switch_model", "setuptools<80"],  # it imports pkg_resources
}
MOST_SECONDS = 120
VERSIONS = "import sys; from importlib.metadata import version; print(*map(version, sys.argv[1:]))"


def output_of(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def environment(folder, *requirements):
    python = folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not folder.exists():
        venv.create(folder, with_pip=True)
    output_of(python, "-m", "pip", "install", "--no-compile", *requirements)
    return python


def optimum(python, name, kind, solver):
    """NaN if the run fails or takes too long."""
    command = [python, HERE / f"{name}_models.py", kind, solver]
    with tempfile.TemporaryDirectory() as folder:
        try:
            printed = subprocess.check_output(command, cwd=folder, text=True, timeout=MOST_SECONDS)
        except subprocess.SubprocessError as error:
            print(error, file=sys.stderr)
            return math.nan
    return float(printed.splitlines()[-1])


def compare(name, python):
    """Prints a line for each kind of model, and says whether all optima agree."""
    package = PACKAGES[name][0].partition(">")[0]
    release, pyomo = output_of(python, "-c", VERSIONS, package, "pyomo").split()
    agree = True
    for kind in ("lp", "milp"):
        optima = [optimum(python, name, kind, solver) for solver in ("cbc", "adaptive")]
        same = math.isclose(*optima, rel_tol=1e-6)
        agree &= same
        print(
            f"{package} {release}, Pyomo {pyomo}, {kind.upper()}: cbc {optima[0]:.9g}, "
            f"adaptive {optima[1]:.9g}: {'same' if same else 'DIFFERENT'}",
            flush=True,
        )
    return agree


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("frameworks", nargs="*", default=list(PACKAGES), help="all, by default")
    parser.add_argument("--keep", type=Path, help="keep the wheel and the environments here")
    arguments = parser.parse_args()
    if unknown := set(arguments.frameworks) - set(PACKAGES):
        parser.error(f"no framework {min(unknown)!r}; there are {', '.join(PACKAGES)}")
    with tempfile.TemporaryDirectory() as temporary:
        work = (arguments.keep or Path(temporary)).resolve()
        if not any(work.glob("*.whl")):
            output_of(
                sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", work, HERE.parents[1]
            )
        (wheel,) = work.glob("*.whl")
        agreed = [
            compare(name, environment(work / name, *PACKAGES[name], wheel))
            for name in arguments.frameworks
        ]
    sys.exit(0 if all(agreed) else 1)


if __name__ == "__main__":
    main()

"""Refuses to test a stale or missing build, and sets the size of the run."""

import importlib.util
import os
import signal
from pathlib import Path

import build_state
import hypothesis
import pytest

ROOT = Path(__file__).resolve().parents[1]
INTERPRETED = os.environ.get("ADAPTIVE_LP_BUILD") == "interpreted"

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture
def ctrl_c_handler():
    """Makes Ctrl-C raise `KeyboardInterrupt`, also in a background job, which ignores SIGINT."""
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, former)


@pytest.fixture(autouse=True)
def presolve_at_any_size(request, monkeypatch):
    """The tests of the LP solver's parts have tiny problems stand for those worth presolving."""
    if request.path.parent.name in ("presolve", "linear", "guess"):
        monkeypatch.setattr("adaptive_lp.solver.TOO_SMALL_TO_PRESOLVE", -1)


def pytest_addoption(parser):
    parser.addoption(
        "--all-problems",
        action="store_true",
        help="solve every public problem in ../shared/lp, not only a quick subset",
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "heavy: too slow for the interpreted build")


def pytest_runtest_setup(item):
    if INTERPRETED and item.get_closest_marker("heavy"):
        pytest.skip("too slow for the interpreted build")


def pytest_sessionstart(session):
    faults = []
    for package in ("adaptive_lp", "pyomo_plugin"):
        spec = importlib.util.find_spec(package)
        if spec is None or spec.origin is None:
            faults.append(f"{package} is not installed")
        else:
            faults += build_state.faults(ROOT / package, Path(spec.origin).parent, INTERPRETED)
    if faults:
        raise pytest.UsageError(
            "the tests would not run the code in this checkout:\n  "
            + "\n  ".join(faults)
            + '\nBuild it with `python -m pip install -e ".[test]"`. To test without a compiler,'
            " delete the compiled modules and set ADAPTIVE_LP_BUILD=interpreted."
        )

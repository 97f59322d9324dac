"""The test run notices a missing, stale or foreign build."""

import os
import shutil
from importlib.machinery import EXTENSION_SUFFIXES

import pytest
from build_state import faults

BINARY = "hot" + EXTENSION_SUFFIXES[0]


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "package"
    folder.mkdir()
    files = {
        "hot.py": "",
        "hot.pxd": "from package.near cimport Thing\n",
        "near.pxd": "from package cimport far as other\n",
        "far.pxd": "",
        "unused.pxd": "",
        BINARY: "",
    }
    for age, (name, text) in enumerate(files.items()):
        (folder / name).write_text(text)
        os.utime(folder / name, (1e9 + age, 1e9 + age))
    return folder


def test_a_fresh_build_passes(package):
    (package / "unused.pxd").touch()
    assert faults(package, package, interpreted=False) == []


@pytest.mark.parametrize("edited", ["hot.py", "hot.pxd", "near.pxd", "far.pxd"])
def test_an_edit_makes_the_build_stale(package, edited):
    (package / edited).touch()
    [fault] = faults(package, package, interpreted=False)
    assert f"before {edited} last changed" in fault


def test_the_build_must_be_the_kind_asked_for(package):
    assert "shadows" in faults(package, package, interpreted=True)[0]
    (package / BINARY).unlink()
    assert "not compiled" in faults(package, package, interpreted=False)[0]
    assert faults(package, package, interpreted=True) == []


def test_an_installed_copy_must_match(package, tmp_path):
    installed = shutil.copytree(package, tmp_path / "site" / "package")
    assert faults(package, installed, interpreted=False) == []
    (package / "hot.py").write_text("edited = True\n")
    assert "differs" in faults(package, installed, interpreted=False)[0]

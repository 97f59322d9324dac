"""The examples in the manual run and print what it shows, and its lists are complete."""

import dataclasses
import re
from pathlib import Path

import pytest

import adaptive_lp
import pyomo_plugin  # noqa: F401  (registers "adaptive", also where the package is not installed)
from adaptive_lp import cli

DOCS = Path(__file__).resolve().parents[1] / "docs"
BLOCK = re.compile(r'```(\w+)(?: title="(.+?)")?\n(.*?)```', re.DOTALL)
PAGES = "../README analysis api command-line duals files integers method plots swapping".split()


def text_of(page):
    return (DOCS / f"{page}.md").read_text("utf-8")


def steady_words(output):
    """Without the layout, and the figures that depend on the machine or the path taken."""
    return re.sub(r'\b(time|iterations)(":)? +[\d.e-]+', r"\1", output).split()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("page", PAGES)
def test_a_page_runs(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = BLOCK.findall(text_of(page))
    assert blocks
    names, printed = {}, ""
    for language, title, text in blocks:
        if title:
            Path(title).write_text(text, "utf-8")
        elif language == "python":
            exec(text, names)
            printed = capsys.readouterr().out
        elif language == "text":
            assert printed == text
        elif language == "console":
            command, output = text.split("\n", 1)
            cli.main(command.removeprefix("$ adaptive-lp").split())
            assert steady_words(capsys.readouterr().out) == steady_words(output)


def test_every_public_name_is_in_the_manual():
    manual = "".join(path.read_text("utf-8") for path in DOCS.glob("*.md"))
    names = set(adaptive_lp.__all__) - {"__version__"}
    assert not {name for name in names if not re.search(rf"`(adaptive_lp\.)?{name}\b", manual)}


@pytest.mark.parametrize("kind", [adaptive_lp.Options, adaptive_lp.Result, adaptive_lp.Progress])
def test_every_field_is_described(kind):
    page = text_of("api")
    assert not [field.name for field in dataclasses.fields(kind) if f"`{field.name}`" not in page]


def test_the_flags_are_those_of_the_command(capsys):
    with pytest.raises(SystemExit):
        cli.main(["--help"])
    flags = re.compile(r"--[a-z][a-z-]+")
    assert set(flags.findall(text_of("command-line"))) == set(
        flags.findall(capsys.readouterr().out)
    )

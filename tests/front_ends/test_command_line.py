import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import samples

import adaptive_lp
from adaptive_lp import cli, write

INPUT = "3\n3\n8\n1 5 9\n0 3 2\n2 0 2\n1 3 4\n7 10 17\n16 16 28\n0 0 0\n6 2 8\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("input.txt").write_text(INPUT)
    Path("broken.txt").write_text(INPUT.replace("2 0 2", "2 O 2"))
    write(samples.worked_example().replace(col_names=["tea", "café", "cocoa"]), "solvable.mps")
    write(samples.infeasible_example(), "infeasible.mps")
    write(samples.unbounded_example(), "unbounded.mps")


@pytest.fixture
def run(capsys):
    """The exit code, the output and the error output of a command."""
    return lambda command: (cli.main(command.split()), *capsys.readouterr())


@pytest.fixture
def run_json(run):
    def parsed(command):
        code, output, _ = run(f"{command} --json")
        return code, json.loads(output, parse_constant=pytest.fail)

    return parsed


def spawn(*words, **settings):
    root = str(Path(adaptive_lp.__file__).parents[1])
    environment = {**os.environ, "PYTHONPATH": root, "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "adaptive_lp", *words]
    return subprocess.run(command, env=environment, text=True, timeout=60, check=False, **settings)


def test_the_text_has_status_objective_gap_and_solution(run):
    code, output, errors = run("solvable.mps")
    lines = [line.split() for line in output.splitlines()]
    assert code == 0 and "iteration" not in errors
    assert lines[:3] == [["status", "optimal"], ["objective", "63", "(max)"], ["gap", "0"]]
    assert lines[-3:] == [["tea", "0"], ["café", "0"], ["cocoa", "7"]]


def test_a_long_solution_leaves_out_zeros(run):
    write(adaptive_lp.Problem([-1] + 200 * [1], None, "min", col_upper=2), "long.mps")
    assert run("long.mps")[1].splitlines()[-3:] == [
        "Solution (1 of 201 variables are not zero)",
        "  name  value",
        "  C0        2",
    ]


def test_json(run_json):
    code, answer = run_json("solvable.mps")
    assert (code, answer["format_version"], answer["status"]) == (0, 1, "optimal")
    assert answer["objective"] == pytest.approx(63)
    assert answer["x"] == pytest.approx({"tea": 0, "café": 0, "cocoa": 7})
    assert answer["potentials"] == pytest.approx({"R0": 0, "R1": 0, "R2": 2.25})


@pytest.mark.parametrize(
    ("flags", "status", "objective"),
    [
        ("", "epsilon_optimal", 60),
        ("--epsilon 0", "optimal", 63),
        ("--relative-epsilon 0", "optimal", 63),
        ("--sensitivity", "optimal", 63),
    ],
)
def test_the_files_epsilon_holds_unless_a_flag_overrides_it(run_json, flags, status, objective):
    code, answer = run_json(f"input.txt --method classic {flags}")
    assert (code, answer["status"], answer["objective"]) == (0, status, pytest.approx(objective))


@pytest.mark.parametrize(
    ("command", "code", "status"),
    [
        ("infeasible.mps", 3, "infeasible"),
        ("unbounded.mps", 4, "unbounded"),
        ("solvable.mps --no-presolve --iteration-limit 0", 5, "iteration_limit"),
        ("solvable.mps --time-limit 0", 5, "time_limit"),
        ("broken.txt", 2, "bad_input"),
        ("solvable.mps --no-such-flag", 2, "bad_input"),
    ],
)
def test_exit_codes(run, run_json, command, code, status):
    assert run(command)[0] == code
    found, answer = run_json(command)
    assert (found, answer["status"]) == (code, status)
    assert "objective" in answer


def test_every_status_has_an_exit_code():
    assert set(cli.EXIT_CODES) == set(adaptive_lp.Status)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "required: FILE"),
        ("absent.mps", "absent.mps: No such file"),
        (".", ".: "),
        ("broken.txt", "broken.txt, line 6: in row 2 of A, 'O' is not a number"),
        ("input.txt --epsilon -1", "epsilon must be"),
        ("input.txt --epsilon nan", "epsilon must be"),
        ("input.txt --time-limit soon", "--time-limit"),
        ("input.txt --method simplex", "one of auto, two_phase, classic"),
        ("input.txt --encoding hex", "unknown text encoding"),
        ("input.txt --plot out.doc", "Matplotlib|.png, .svg or .pdf"),
        ("input.txt --plot absent/out.png", "Matplotlib|no folder"),
    ],
)
def test_a_mistake_gets_one_line(run, command, cause):
    code, output, errors = run(command)
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert errors.startswith("adaptive-lp: error: ")
    assert any(wording in errors for wording in cause.split("|"))


def test_integers_and_warnings(run):
    text = Path("solvable.mps").read_text(encoding="utf-8")
    Path("odd.mps").write_text(text.replace("ENDATA", " UI SET tea -1\nENDATA"), encoding="utf-8")
    code, _, errors = run("odd.mps --relax-integrality")
    assert code == 0 and "adaptive-lp: warning: odd.mps, line" in errors


@pytest.mark.parametrize("flag", ["--minimise", "--minimize", "--min"])
def test_a_flag_overrides_the_sense(run_json, flag):
    lowest = adaptive_lp.solve(samples.worked_example().replace(sense="min")).objective
    answer = run_json(f"solvable.mps {flag}")[1]
    assert (answer["sense"], answer["objective"]) == ("min", pytest.approx(lowest))
    write(samples.worked_example().replace(sense="min"), "lowest.lp")
    assert run_json(f"lowest.lp {flag.replace('min', 'max')}")[1]["objective"] == 63
    assert run_json(f"solvable.mps {flag} --max")[0] == 2


def test_the_sensitivity_report(run, run_json):
    assert "cost lower  cost upper" in run("solvable.mps --sensitivity")[1]
    cocoa = run_json("solvable.mps --sensitivity")[1]["sensitivity"]["variables"][2]
    assert (cocoa["cost_lower"], cocoa["cost_upper"]) == (pytest.approx(20 / 3), None)
    code, _, errors = run("infeasible.mps --sensitivity")
    assert code == 3 and "no sensitivity report" in errors


def test_the_conflict_and_the_ray(run, run_json):
    assert "cannot hold together" in run("infeasible.mps --conflict")[1]
    assert "along the ray" in run("unbounded.mps --conflict")[1]
    code, answer = run_json("unbounded.mps --conflict")
    assert (code, [entry["name"] for entry in answer["conflict"]["variables"]]) == (4, ["C0", "C1"])


def test_the_plot(run):
    pytest.importorskip("matplotlib")
    assert run("input.txt --plot steps.PNG")[0] == 0
    assert Path("steps.PNG").read_bytes().startswith(b"\x89PNG")
    Path("folder.png").mkdir()
    code, output, errors = run("solvable.mps --plot folder.png")
    assert code == 2 and "folder.png" in errors and "cocoa" in output


def test_a_plot_without_matplotlib_says_how_to_get_it(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.backend_bases", None)
    assert "pip install matplotlib" in run("input.txt --plot steps.png")[2]


def test_progress_shows_on_a_terminal_and_keeps_off_the_output(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    _, output, errors = run("solvable.mps --json")
    assert "iteration" in errors and json.loads(output)["status"] == "optimal"
    assert "iteration" not in run("solvable.mps --no-log")[2]


def test_ctrl_c_while_reading(run_json, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(adaptive_lp, "read_with_options", interrupt)
    code, answer = run_json("solvable.mps")
    assert (code, answer["status"]) == (5, "interrupted")


def test_as_a_module_on_an_ascii_terminal():
    done = spawn("solvable.mps", capture_output=True)
    assert done.returncode == 0 and r"caf\xe9" in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="closed pipes are reported otherwise here")
def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = spawn("infeasible.mps", stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 3 and "Error" not in done.stderr


@pytest.mark.parametrize(("file", "code"), [("solvable.mps", 0), ("broken.txt", 2)])
def test_without_an_error_stream_the_output_is_still_json(run_json, monkeypatch, file, code):
    monkeypatch.setattr(sys, "stderr", None)
    assert run_json(file)[0] == code


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no full device")
@pytest.mark.parametrize("file", ["solvable.mps", "broken.txt"])
def test_a_full_disk_shows_no_traceback(file):
    with open("/dev/full", "w") as full:
        done = spawn(file, "--json", stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2 and "Traceback" not in done.stderr

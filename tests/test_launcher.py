"""``run``. Nothing is installed here, and its Windows branches are taken on every system."""

import ast
import os
import shlex
import signal
import subprocess
import sys
import tomllib
from types import ModuleType

import pytest

from tests.markets import DATA, ROOT

SOURCE = (ROOT / "run").read_text("utf-8")
PROJECT = (ROOT / "pyproject.toml").read_bytes()
AS_ON_WINDOWS = """
import runpy, sys
main = runpy.run_path(sys.argv[1])["main"]
main.__globals__["WINDOWS"] = True
del main.__globals__["os"].execv
sys.exit(main(sys.argv[2:]))
"""
posix = pytest.mark.skipif(os.name == "nt", reason="a shell script stands in for the environment's interpreter")


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """The script, in a checkout of its own, with the commands that it would run collected in ``commands``."""
    module = ModuleType("run")
    module.__file__ = str(tmp_path / "run")
    exec(SOURCE, vars(module))
    (tmp_path / "pyproject.toml").write_bytes(PROJECT)
    module.commands = []

    def pretend(command, **_):
        module.commands.append(command)
        if command[1:3] == ["-m", "venv"]:
            python = tmp_path / command[3] / ("Scripts/python.exe" if module.WINDOWS else "bin/python")
            python.parent.mkdir(parents=True)
            python.touch()

    module.hand_over = pretend
    monkeypatch.setattr(subprocess, "run", pretend)
    monkeypatch.setattr(subprocess, "check_output", lambda *_, **__: sys.version)
    monkeypatch.delenv("MILP_MATCH_VENV", raising=False)
    monkeypatch.delenv("PYTHON", raising=False)
    monkeypatch.chdir(tmp_path)
    return module


@pytest.mark.parametrize(("windows", "inside"), [(False, "bin/python"), (True, "Scripts/python.exe")])
def test_it_installs_once_and_again_when_the_project_changes(launcher, tmp_path, windows, inside):
    launcher.WINDOWS, python = windows, str(tmp_path / ".venv" / inside)
    for _ in range(2):
        launcher.main(["compare", "my market"])
    (tmp_path / "pyproject.toml").write_bytes(PROJECT + b"\n")
    launcher.main(["compare", "my market"])
    make = [sys.executable, "-m", "venv", str(tmp_path / ".venv")]
    install = [python, "-m", "pip", "install", "--quiet", "--editable", str(tmp_path)]
    product = [python, "-P", "-m", "milp_match", "compare", "my market"]
    assert launcher.commands == [make, install, product, product, install, product]


def test_the_environment_and_its_interpreter_can_be_chosen(launcher, tmp_path, monkeypatch):
    monkeypatch.setenv("MILP_MATCH_VENV", "elsewhere")
    monkeypatch.setenv("PYTHON", "python3.13")
    launcher.main(["test", "-x"])
    make, install, tests = launcher.commands
    assert make == ["python3.13", "-m", "venv", str(tmp_path / "elsewhere")]
    assert install[-1] == f"{tmp_path}[test]"
    assert tests[1:] == ["-m", "pytest", "--numprocesses", "2", "--dist", "worksteal", "-x"]


def test_an_old_python_is_told_so(launcher, monkeypatch):
    ast.parse(SOURCE, feature_version=(3, 7))
    monkeypatch.setattr(subprocess, "check_output", lambda *_, **__: "3.9.18 (main)\n")
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later, and this is 3\.9\.18"):
        launcher.main(["compare"])
    assert launcher.commands == []


def test_lowest_pins_every_dependency_in_an_environment_of_its_own(launcher, tmp_path):
    launcher.main(["test", "--lowest", "-x"])
    make, install, tests = launcher.commands
    project = tomllib.loads(PROJECT.decode())["project"]
    pins = install[install.index(f"{tmp_path}[test]") + 1 :]
    assert make[-1] == str(tmp_path / ".venv-lowest")
    assert len(pins) == len(project["dependencies"] + project["optional-dependencies"]["test"])
    assert all("==" in pin for pin in pins)
    assert tests[-2:] == ["worksteal", "-x"]


def test_floors_keep_extras_and_markers_and_none_may_be_missing(launcher, tmp_path):
    text = """[project]
    dependencies = ["a>=1.2", "b[x] <4, >= 3.0.1, !=3.5", "c>=2; python_version >= '3.12'"]
    optional-dependencies = {test = ["d>=8"], lint = ["e"]}"""
    (tmp_path / "pyproject.toml").write_text(text, "utf-8")
    assert launcher.floors() == ["a==1.2", "b[x]==3.0.1", "c==2; python_version >= '3.12'", "d==8"]
    (tmp_path / "pyproject.toml").write_text(text.replace("c>=2", "c"), "utf-8")
    with pytest.raises(SystemExit, match="no lowest release"):
        launcher.floors()


@pytest.fixture(params=["bin/python", "Scripts/python.exe"])
def start(request, tmp_path):
    """Starts the real script on an environment that is ready, and whose interpreter runs the given command."""

    def started(interpreter, *arguments):
        python = tmp_path / request.param
        python.parent.mkdir()
        python.write_text(f'#!/bin/sh\nexec {shlex.join(interpreter)} "$@"\n', "utf-8")
        python.chmod(0o755)
        (tmp_path / "main.installed").write_bytes(PROJECT)
        return subprocess.Popen(
            [sys.executable, *(["-c", AS_ON_WINDOWS] if python.suffix else []), ROOT / "run", *arguments],
            env=os.environ | {"MILP_MATCH_VENV": str(tmp_path), "PYTHONPATH": str(ROOT)},
            stdout=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
        )

    return started


@posix
def test_the_products_output_and_exit_status_are_passed_on(start, tmp_path):
    (tmp_path / "no one.csv").write_text("sailor,billet\ns1,\n", "utf-8")
    process = start([sys.executable], "check", DATA / "paper-table-4", tmp_path / "no one.csv")
    assert "blocking pairs" in process.communicate(timeout=60)[0]
    assert process.returncode == 1


@posix
def test_ctrl_c_reaches_the_product_and_its_answer_is_waited_for(start):
    product = """
import signal, sys, time
signal.signal(signal.SIGINT, lambda *_: (time.sleep(1), print("best so far"), sys.exit(3)))
print("searching", flush=True)
time.sleep(60)
"""
    process = start([sys.executable, "-c", product], "solve")
    assert process.stdout.readline() == "searching\n"
    os.killpg(process.pid, signal.SIGINT)  # As a console does.
    assert (process.communicate(timeout=60)[0], process.returncode) == ("best so far\n", 3)

"""Whatever a library prints, standard output holds only results."""

import json
import os
import subprocess
import sys

import pytest

import milp_match as mm
from tests.markets import DATA, ROOT

MARKET = DATA / "paper-table-4"
posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX terminal and shell")

# Every process that loads NumPy, workers too, chatters in each way that a library can.
CHATTY = """
import atexit, ctypes, os, sys

class Chatty:
    def find_spec(self, name, *_):
        if name == "numpy":
            os.write(1, b"chatter on the descriptor\\n")
            (ctypes.cdll.ucrtbase if os.name == "nt" else ctypes.CDLL(None)).puts(b"chatter from C")
            print("chatter from Python")
            print("chatter on the first stream", file=sys.__stdout__)
            atexit.register(print, "chatter at exit")

sys.meta_path.insert(0, Chatty())
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(CHATTY)
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    environment["PYTHONPATH"] = os.pathsep.join([str(tmp_path), str(ROOT)])

    def run(*arguments, stdout=subprocess.PIPE, through=()):
        command = [*through, sys.executable, "-m", "milp_match", *map(str, arguments)]
        streams = {"stdin": subprocess.DEVNULL, "stdout": stdout, "stderr": subprocess.PIPE}
        return subprocess.run(command, **streams, env=environment, text=True, encoding="utf-8", errors="replace")

    return run


@pytest.mark.parametrize("flags", [["--json"], ["--method", "two-phase", "--trace"]], ids=" ".join)
def test_chatter_goes_to_standard_error(run, cli, flags):
    done = run("solve", MARKET, *flags)
    assert (done.returncode, done.stdout) == (0, cli("solve", MARKET, *flags).stdout)
    assert len({line for line in done.stderr.splitlines() if line.startswith("chatter")}) == 5


def test_a_workers_chatter_does_too(run, tmp_path):
    (tmp_path / "sweep.csv").write_text("scenario,capacity\none,n1=1\ntwo,n1=2\n")
    done = run("what-if", MARKET, "--scenarios", tmp_path / "sweep.csv", "--workers", 2, "--json")
    assert [one["result"]["assigned"] for one in json.loads(done.stdout)["scenarios"]] == [2, 3]
    assert done.stderr.count("chatter on the descriptor") > 1


@pytest.mark.parametrize(("flag", "text"), [("--help", "Usage"), ("--version", mm.__version__)])
def test_help_and_version_are_results(run, flag, text):
    done = run(flag)
    assert (done.returncode, done.stderr) == (0, "")
    assert text in done.stdout


def test_prints_are_diverted_when_the_app_is_called_in_process(cli, monkeypatch):
    solve = mm.solve
    monkeypatch.setattr(mm, "solve", lambda *given, **named: print("chatter") or solve(*given, **named))
    done = cli("solve", MARKET, "--json")
    assert (done.json["assigned"], "chatter" in done.stderr) == (2, True)


@posix
def test_a_terminal_is_still_one_and_keeps_its_width(run):
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 30))
    assert run("solve", MARKET, stdout=terminal).returncode == 0
    shown = os.read(screen, 1 << 16).decode()
    os.close(terminal)
    os.close(screen)
    assert "chatter" not in shown
    assert 0 < len(shown.splitlines()[0].removeprefix("\x1b[1m").removesuffix("\x1b[0m")) <= 30


@posix
def test_standard_error_may_be_closed(run):
    done = run("solve", MARKET, "--json", through=["sh", "-c", '"$@" 2>&-', "sh"])
    assert (done.returncode, json.loads(done.stdout)["assigned"]) == (0, 2)


@posix
def test_a_reader_that_leaves_early_causes_no_traceback(run):
    reader, writer = os.pipe()
    os.close(reader)
    done = run("solve", MARKET, "--json", stdout=writer)
    os.close(writer)
    assert done.returncode == 1
    assert "Error" not in done.stderr

"""Runs the user's program. Whatever becomes public must join it, since it is promised from then on."""

import json
import subprocess
import sys

import pytest

from tests.compatibility import recorder


def test_the_users_program_passes_and_uses_every_public_name_argument_and_flag(tmp_path):
    program, record = sorted(recorder.HERE.glob("test_*_program.py")), tmp_path / "used.json"
    command = [sys.executable, "-m", "pytest", "-p", recorder.__name__, f"--record={record}", *program]
    run = subprocess.run(command, cwd=recorder.HERE.parent.parent, capture_output=True, check=False)
    assert run.returncode == 0, run.stdout.decode(errors="replace")
    pytest.importorskip("distributed")
    unused = sorted(recorder.surface() - set(json.loads(record.read_text("utf-8"))))
    assert not unused, f"Add a use of each to the program in tests/compatibility: {', '.join(unused)}"

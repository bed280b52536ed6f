"""What Windows does differently, imitated so that it is tested on every system."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import milp_match as mm
from tests.io.saving import example
from tests.markets import ROOT


@pytest.mark.parametrize("name", ["sailors.csv", "couple_prefs.csv"], ids=["to replace", "to remove"])
def test_a_file_open_in_excel_leaves_the_whole_folder_as_it_was(tmp_path, monkeypatch, name):
    def refusing(operation):
        def attempt(*paths):
            if tmp_path / name in paths:
                raise PermissionError(13, "The file is being used by another process")
            return operation(*paths)

        return attempt

    mm.write_market(example(), tmp_path)
    before = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    for operation in ("rename", "replace", "unlink"):
        monkeypatch.setattr(Path, operation, refusing(getattr(Path, operation)))
    with pytest.raises(mm.InputError, match="Close the file"):
        mm.write_market(mm.market_from_dicts({"a": ["x"]}), tmp_path, overwrite=True)
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_code_page_neither_stops_the_command_nor_reaches_its_files(tmp_path):
    mm.write_market(mm.market_from_dicts({"Zoë": ["王"]}), tmp_path / "market")
    arguments = ["solve", tmp_path / "market", "--method", "two-phase", "--out", tmp_path / "out.csv"]
    settings = {"PYTHONIOENCODING": "cp1252", "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    command = [sys.executable, "-m", "milp_match", *arguments]
    for arguments in (command, command[:-2]):  # With --out, the table is not printed.
        run = subprocess.run(arguments, cwd=ROOT, env=os.environ | settings, capture_output=True, check=True)
    assert "Zoë" in run.stdout.decode("cp1252")
    assert b"\\u738b" in run.stdout
    assert "Zoë,王".encode() in (tmp_path / "out.csv").read_bytes()

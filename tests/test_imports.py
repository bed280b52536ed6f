"""The rules for imports that lint-imports cannot check."""

import graphlib
import subprocess
import sys

import pytest

from tests.markets import DATA, ROOT


def test_no_circle_runs_through_a_packages_own_init():
    graph = pytest.importorskip("grimp", reason="needs the lint extra").build_graph("milp_match", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(graphlib.TopologicalSorter(imports).static_order())  # Raises on a circle, and names it.
    assert order.index("milp_match.market.market") < order.index("milp_match.market")


@pytest.mark.parametrize(
    ("flags", "unwanted"),
    [([], {"pandas"}), (["--method", "two-phase"], {"pandas", "ortools", "highspy", "pulp"})],
    ids=["milp", "classic"],
)
def test_the_command_loads_only_what_it_needs(tmp_path, flags, unwanted):
    arguments = ["solve", DATA / "paper-table-6", "--out", tmp_path / "out.xlsx", *flags]
    command = [sys.executable, "-X", "importtime", "-m", "milp_match", *arguments]
    log = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numpy" in loaded
    assert not loaded & unwanted

from concurrent.futures import Executor

import pytest

# test_coverage.py runs these, and records what they use. Name a file to run it alone.
collect_ignore_glob = ["test_*_program.py"]


@pytest.fixture(scope="module")
def scheduler():
    """The address of a Dask cluster of the tests' own."""
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **settings) as cluster:
        yield cluster.scheduler_address


@pytest.fixture
def broken_executor():
    class Broken(Executor):
        def submit(self, *_, **__):
            raise OSError("the worker is gone")

    return Broken()

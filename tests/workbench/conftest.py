import pytest

from tests.workbench.running import Workbench


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    with Workbench(tmp_path_factory.mktemp("uploads")) as running:
        yield running

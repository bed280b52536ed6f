"""Every kind of CSV file that is written, as Excel and as other programs see it."""

from codecs import BOM_UTF8

import pandas as pd
import pytest

import milp_match as mm


def market_of(sailor):
    return mm.market_from_dicts({sailor: ["x"]})


def unmarked(sailor):
    assignment = f"sailor,billet,sailor_rank,billet_rank\n{sailor},x,1,1\n"
    texts = {
        "out.csv": assignment,
        "points/1.csv": assignment,
        "market/sailors.csv": f"sailor\n{sailor}\n",
        "market/billets.csv": "billet,capacity\nx,1\n",
        "market/sailor_prefs.csv": f"sailor,billet,rank\n{sailor},x,1\n",
    }
    return {name: text.encode() for name, text in texts.items()}


@pytest.fixture
def written(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("MILP_MATCH_CSV_BOM", raising=False)

    def write(sailor):
        mm.write_market(market_of(sailor), tmp_path / "market")
        cli("solve", tmp_path / "market", "--out", tmp_path / "out.csv")
        cli("frontier", tmp_path / "market", "--out", tmp_path / "points")
        return {file.relative_to(tmp_path).as_posix(): file.read_bytes() for file in tmp_path.rglob("*.csv")}

    return write


def test_ascii_has_no_mark(written):
    assert written("Zoe") == unmarked("Zoe")


@pytest.mark.parametrize("sailor", ["Zoë", "王"])
def test_only_the_files_that_need_a_mark_have_one_and_they_read_back(written, tmp_path, sailor):
    expected = {name: BOM_UTF8 * (name != "market/billets.csv") + data for name, data in unmarked(sailor).items()}
    assert written(sailor) == expected
    assert mm.read_market(tmp_path / "market") == market_of(sailor)
    for name in ("out.csv", "points/1.csv"):
        assert mm.check(market_of(sailor), tmp_path / name).result.assignment == {sailor: "x"}
        assert pd.read_csv(tmp_path / name)["sailor"].tolist() == [sailor]


def test_the_mark_can_be_turned_off(written, monkeypatch):
    monkeypatch.setenv("MILP_MATCH_CSV_BOM", "0")
    assert written("Zoë") == unmarked("Zoë")

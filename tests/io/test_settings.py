"""``inspect``, and the settings file that it saves."""

import shutil

import pytest

import milp_match as mm
from tests.io.saving import save, save_workbook

TABLES = {
    "Wishes": [["Name", "Year", "Choice 1", "Choice 2"], ["Ann", "2027", "Guam", "Rota"], ["Bo", "2026", "Guam", ""]],
    "Billets": [["Billet", "BA"], ["Guam", "2"], ["Rota", "3"], ["Total", "5"]],
    "Read me": [["Filled in by the desk"]],
}


@pytest.fixture
def book(tmp_path):
    return save_workbook(tmp_path / "cycle.xlsx", TABLES)


def test_every_sheet_column_and_row_is_accounted_for(cli, book):
    found = cli("inspect", book, "--column", "capacity=BA", "--json").json
    assert (found["sailors"], found["billets"], found["seats"]) == (["Ann", "Bo"], ["Guam", "Rota"], 5)
    assert found["sailor_prefs"] == {"Ann": {"Guam": 1, "Rota": 2}, "Bo": {"Guam": 1}}
    billets, lists, unread = found["sheets"]
    assert [column["use"] for column in lists["columns"]] == ["sailor", None, "choice 1", "choice 2"]
    assert [(row["text"], row["why"]) for row in billets["left_out"]] == [("Total 5", "totals")]
    assert (unread["source"].endswith("Read me"), unread["table"]) == (True, None)
    text = cli("inspect", book, "--column", "capacity=BA").stdout
    assert all(
        words in text for words in ("5 seats", "not used", "Total 5", "Ann: Guam > Rota", "Assumed: The billets")
    )


def test_said_once_it_holds_wherever_the_files_move(cli, book, tmp_path):
    cli("solve", book, status=2)
    cli("inspect", book, "--column", "capacity=BA", "--save")
    (moved := tmp_path / "moved").mkdir()
    for name in ("cycle.xlsx", "cycle.market.toml"):
        shutil.move(tmp_path / name, moved)
    for market in ("cycle.xlsx", "cycle.market.toml"):
        run = cli("solve", moved / market, "--json")
        assert run.json["assignment"] == {"Ann": "Guam", "Bo": "Guam"}
        assert "the settings in" in run.stderr
    assert cli("inspect", moved / "cycle.xlsx", "--skip", "BA", "--json").json["seats"] == 2


def test_saving_again_keeps_what_was_said_before(cli, tmp_path):
    save(tmp_path, TABLES)
    cli("inspect", tmp_path, "--column", "capacity=BA", "--save")
    cli("inspect", tmp_path, "--extend-lists", "--save")
    market = mm.read_market(tmp_path)
    assert (market.billets[1].capacity, market.extend_lists) == (3, True)
    assert not mm.read_market(tmp_path / "market.toml", extend_lists=False).extend_lists


def test_a_market_written_over_another_is_not_read_by_the_old_settings(cli, tmp_path):
    save(tmp_path, {"sailor_prefs": TABLES["Wishes"], "billets": TABLES["Billets"]})
    cli("inspect", tmp_path, "--column", "capacity=BA", "--save")
    assert "market.toml" in cli("generate", tmp_path, "--size", 9, "--overwrite", status=2).stderr
    assert len(mm.read_market(tmp_path).sailors) == 2


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("version = 99", "format version 99"),
        ("no_such_rule = true", "there is no setting 'no_such_rule'"),
        ('seats = "two"', "Write it like seats = 2"),
        ("seats = ", "not valid TOML"),
        ('[columns]\ncapacity = "Racks"', "It may come from"),
    ],
)
def test_a_setting_that_cannot_be_honoured_is_refused(tmp_path, text, cure):
    (save(tmp_path, {"sailor_prefs": TABLES["Wishes"]}) / "market.toml").write_text(text)
    with pytest.raises(mm.InputError, match=cure):
        mm.read_market(tmp_path)

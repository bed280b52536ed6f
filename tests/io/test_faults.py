import pandas as pd
import pytest

import milp_match as mm
from tests.markets import DATA

GOOD = {
    "sailors": "sailor,spouse\na,b\nb,\nc,\n",
    "billets": "billet,capacity,min_fill\nx,2,\ny,1,\n",
    "sailor_prefs": "sailor,billet,rank\na,x,1\nb,x,1\nc,y,1\n",
    "billet_prefs": "billet,sailor,rank\nx,a,1\nx,b,2\ny,c,1\n",
}
COUPLES = "sailor_a,sailor_b,billet_a,billet_b,rank\n"


def folder(path, **tables):
    for name, text in (GOOD | tables).items():
        (path / f"{name}.csv").write_text(text, "utf-8")
    return path


@pytest.mark.parametrize(
    ("table", "text", "fault"),
    [
        ("sailor_prefs", GOOD["sailor_prefs"] + "c,nowhere,2\n", "row 5: billet 'nowhere' is not in"),
        ("sailor_prefs", GOOD["sailor_prefs"] + "\nc,x,second best\n", "row 6: the rank 'second best' is not a number"),
        ("sailor_prefs", GOOD["sailor_prefs"] + "c,x,-2\n", "row 5: the rank '-2' is below 1"),
        ("sailor_prefs", GOOD["sailor_prefs"] + "c,x,inf\n", "row 5: the rank 'inf' is not a number"),
        ("sailor_prefs", GOOD["sailor_prefs"] + ",x,1\n", "row 5: the sailor is blank"),
        ("sailor_prefs", "sailor,billet\na,x\n", "no column is called 'rank'"),
        ("sailors", GOOD["sailors"] + "c,\n", "row 5: Sailor 'c' is already in"),
        ("sailors", "sailor,spouse\na,b\nb,\nc,a\n", "row 4: Sailor 'a' is in two couples"),
        ("sailors", "sailor,spouse\na,a\nb,\nc,\n", "row 2: Sailor 'a' is their own spouse"),
        ("sailors", "sailor,paygrade\na,senior\nb,\nc,\n", "row 2: the paygrade 'senior' is not a paygrade"),
        ("billets", "billet,capacity,min_fill\nx,2,3\ny,1,\n", "row 2: min_fill 3 is above the capacity of 2"),
        ("billets", "billet,capacity\nx,1.5\ny,1\n", "row 2: the capacity '1.5' is not a number of seats"),
        ("billets", "billet,priority\nx,urgent\ny,\n", "row 2: the priority 'urgent' is not a level"),
        ("couple_prefs", COUPLES + "a,c,x,y,1\n", "row 2: Sailor 'a' is in two couples"),
        ("couple_prefs", COUPLES + "a,b,,,1\n", "row 2: both billets are blank"),
    ],
)
def test_bad_input_exits_2_with_the_file_and_row(cli, tmp_path, table, text, fault):
    result = cli("solve", folder(tmp_path, **{table: text}), status=2)
    assert f"{table}.csv" in result.stderr
    assert fault in result.stderr
    assert not result.stdout


def test_all_faults_are_listed_at_once(tmp_path):
    with pytest.raises(mm.InputError) as error:
        mm.read_market(folder(tmp_path, billets="billet,capacity\nx,two\n", sailors=GOOD["sailors"] + "c,\n"))
    assert len(error.value.faults) == 4


def test_ids_are_text(tmp_path):
    (tmp_path / "sailor_prefs.csv").write_text("sailor,billet,rank\n007,1,1\nNA,NA,1\n1,007,1\n7,None,1\n")
    assert mm.solve(mm.read_market(tmp_path)).assignment == {"007": "1", "NA": "NA", "1": "007", "7": "None"}


def test_files_frames_and_dicts_give_one_market(tmp_path):
    from_files = mm.read_market(folder(tmp_path))
    assert mm.market_from_frames(**{name: pd.read_csv(tmp_path / f"{name}.csv") for name in GOOD}) == from_files
    assert from_files == mm.market_from_dicts(
        {"a": ["x"], "b": ["x"], "c": ["y"]},
        {"x": ["a", "b"], "y": ["c"]},
        sailors={"a": {"spouse": "b"}, "b": {}, "c": {}},
        billets={"x": 2, "y": 1},
    )


def test_nested_lists_are_ties_and_gaps_mean_nothing():
    market = mm.market_from_dicts({"ann": ["x", ["y", "z"]], "bo": {"z": 10, "x": 70}, "cy": []})
    assert market.sailor_prefs == {"ann": {"x": 1, "y": 2, "z": 2}, "bo": {"z": 1, "x": 2}}
    assert [sailor.id for sailor in market.sailors] == ["ann", "bo", "cy"]


@pytest.mark.parametrize(
    "arguments",
    [
        {"sailor_prefs": {"ann": "xy"}},
        {"sailor_prefs": {"ann": {"x", "y"}}},
        {"sailor_prefs": {"ann": [[["x"]]]}},
        {"sailor_prefs": ["ann"]},
        {"sailor_prefs": {}},
        {"sailor_prefs": {"ann": ["x"]}, "billets": {"y": 1}},
        {"sailor_prefs": {}, "couple_prefs": {("a", "b"): ["x"]}},
    ],
)
def test_dicts_of_the_wrong_shape_are_refused(arguments):
    with pytest.raises(mm.InputError):
        mm.market_from_dicts(**arguments)


def test_a_skipped_column_is_not_used_even_under_its_standard_name():
    market = mm.read_market(DATA / "demo", skip=["capacity", "priority"])
    assert {(billet.capacity, billet.priority) for billet in market.billets} == {(1, 0)}


def test_a_wrong_column_is_refused_in_a_market_that_was_stored():
    with pytest.raises(mm.InputError, match="is already in"):
        mm.read_market(DATA / "rules-demo", columns={"billets.billet": "capacity"})


def test_a_note_beside_the_files_is_not_taken_for_the_lists(tmp_path):
    (tmp_path / "readme.txt").write_text("first, try, this\nsecond, try, that\nthird, this, that\n")
    mm.write_market(mm.read_market(DATA / "demo"), tmp_path / "cycle.json")
    with pytest.raises(mm.InputError, match=r"holds only cycle\.json"):
        mm.read_market(tmp_path)

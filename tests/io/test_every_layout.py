"""One market in every layout, amid clutter: it reads back equal or stops, and is never misread."""

import random

import pandas as pd
import pytest

import milp_match as mm
from milp_match.io.questions import Question
from milp_match.io.read import read_quietly
from milp_match.io.settings import Settings
from tests.io import keeping
from tests.io.saving import save

SEEDS = range(12)


def outcomes(settings, depth=4):
    """The market as read or, where the reader asks, every market that following its advice leads to."""
    try:
        yield keeping.held_by(read_quietly(settings))
    except Question as question:
        for option in question.asks[0].options if depth else ():
            assert not settings.has(option.flags)
            yield from outcomes(settings.following(option.flags), depth - 1)
    except mm.InputError:
        return


def trials(folder, numeric):
    for layout in keeping.LAYOUTS:
        for seed in SEEDS:
            files, meant = keeping.tables(random.Random(f"{layout} {numeric} {seed}"), layout, numeric, seed % 2)
            (place := folder / f"{layout}-{seed}").mkdir()
            yield save(place, files), meant


@pytest.mark.parametrize("numeric", ["", "s", "b", "sb"])
def test_read_back_equal_or_stopped(tmp_path, numeric):
    stopped = total = 0
    for folder, meant in trials(tmp_path, numeric):
        total += 1
        try:
            assert keeping.held_by(mm.read_market(folder)) == meant, folder
        except mm.InputError:
            stopped += 1
            assert meant in outcomes(Settings.of(path=folder)), folder
    assert numeric or stopped <= 0.01 * total


@pytest.mark.parametrize("layout", keeping.LAYOUTS)
@pytest.mark.parametrize("header", [0, None])
def test_frames_take_every_layout(tmp_path, layout, header):
    files, meant = keeping.tables(random.Random(layout), layout, "", True)
    width = {name: max(map(len, rows)) for name, rows in files.items()}
    save(tmp_path, {name: [row + [""] * (width[name] - len(row)) for row in rows] for name, rows in files.items()})
    frames = {name: pd.read_csv(tmp_path / f"{name}.csv", header=header, dtype=str) for name in files}
    assert keeping.held_by(mm.market_from_frames(**frames)) == meant


def test_a_pivot_table_is_a_matrix():
    long = pd.DataFrame({"sailor": ["a", "a", "b"], "billet": ["x", "y", "y"], "rank": [2, 1, 1]})
    assert mm.market_from_frames(long.pivot(index="sailor", columns="billet", values="rank")) == mm.market_from_frames(
        long
    )

"""The model means what the definitions say, for every assignment and not only at the optimum."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from milp_match.clock import Clock
from milp_match.model import lists
from milp_match.model.formulation import Blocking, Model
from milp_match.model.refusals import Hull
from milp_match.solvers import Effort, solver_named
from tests.markets import build, choice_of, ruled_markets
from tests.oracle import Oracle


@pytest.fixture(params=[24, 0], ids=["spelled-out", "running-totals"], scope="module")
def list_form(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lists, "LONGEST_SPELLED_OUT", request.param)
        yield


@pytest.mark.parametrize("hull", [Hull.NOWHERE, Hull.SMALL_BILLETS])
@given(raw=ruled_markets(most=5))
def test_every_assignment_is_a_point_with_its_true_figures(list_form, hull, raw):
    market, oracle = build(raw), Oracle(raw)
    counted, strict = (Model(market.instance, kind, hull) for kind in (Blocking.COUNTED, Blocking.FORBIDDEN))
    for assignment in oracle.assignments():
        choice = choice_of(market, assignment)
        values, (filled, assigned, blocking) = counted.values(choice), oracle.score(assignment)
        assert counted.program.admits(values)
        assert tuple(weights @ values for weights in counted.filled) == filled
        assert (counted.assigned @ values, counted.blocking @ values) == (assigned, blocking)
        assert strict.program.admits(strict.values(choice)) == (blocking == 0)


@pytest.mark.parametrize("hull", [Hull.NOWHERE, Hull.SMALL_BILLETS])
@given(raw=ruled_markets())
def test_no_setting_of_the_other_variables_hides_blocking(list_form, hull, raw):
    market, oracle = build(raw), Oracle(raw)
    model, options = Model(market.instance, Blocking.COUNTED, hull), market.instance.options
    assignments = oracle.assignments()
    for assignment in assignments[:: math.ceil(len(assignments) / 8)]:
        held = model.values(choice_of(market, assignment))[:options]
        lower, upper = (np.append(held, bound[options:]) for bound in (model.program.lower, model.program.upper))
        program = replace(model.program, lower=lower, upper=upper, cost=model.blocking)
        assert solver_named(None).solve(program, Clock(60), Effort()).bound == oracle.counted(assignment)


def test_a_partner_already_there_is_not_held_back_by_a_level_holder():
    raw = {
        "sailors": {s: {} for s in "abx"},
        "billets": {"h": {"capacity": 2}},
        "sailor_prefs": {"x": {"h": 1}},
        "billet_prefs": {"h": {"a": 1, "b": 2, "x": 2}},
        "couple_prefs": {("a", "b"): {("h", "h"): 1, (None, "h"): 2, ("h", None): 2}},
    }
    market = build(raw)
    model = Model(market.instance, Blocking.COUNTED)
    for there, blocking in (("b", 1), ("a", 0)):
        assert model.blocking @ model.values(choice_of(market, {there: "h", "x": "h"})) == blocking

"""The market that the user's program works on, and what it expects back. Only ever added to.

ann and x, and ed and v, are each other's first choice. Moving ann to y, which must be filled, makes room for bo, and
moving ed to w makes room for flo; each move costs one blocking pair. The couple has z to itself.
"""

import milp_match as mm

SAILOR_PREFS = {"ann": ["x", "y"], "bo": ["x"], "ed": ["v", "w"], "flo": ["v"]}
BILLET_PREFS = {"x": ["ann", "bo"], "y": ["ann"], "z": ["cy", "di"], "v": ["ed", "flo"], "w": ["ed"]}
BILLETS = {"v": 1, "w": 1, "x": 1, "y": {"priority": 1}, "z": 2}
COUPLE_PREFS = {("cy", "di"): [("z", "z")]}
MARKET = mm.market_from_dicts(SAILOR_PREFS, BILLET_PREFS, billets=BILLETS, couple_prefs=COUPLE_PREFS)
TABLES = {
    "sailors": "sailor,spouse\nann,\nbo,\ncy,di\ndi,cy\ned,\nflo,\n",
    "billets": "billet,capacity,priority\nv,1,\nw,1,\nx,1,\ny,1,1\nz,2,\n",
    "sailor_prefs": "sailor,billet,rank\nann,x,1\nann,y,2\nbo,x,1\ned,v,1\ned,w,2\nflo,v,1\n",
    "billet_prefs": "billet,sailor,rank\nv,ed,1\nv,flo,2\nw,ed,1\nx,ann,1\nx,bo,2\ny,ann,1\nz,cy,1\nz,di,2\n",
    "couple_prefs": "sailor_a,sailor_b,billet_a,billet_b,rank\ncy,di,z,z,1\n",
}

FREE = {"ann": "x", "bo": None, "cy": "z", "di": "z", "ed": "v", "flo": None}
STABLE = FREE | {"ann": "y", "bo": "x"}
FULLEST = STABLE | {"ed": "w", "flo": "v"}

# Each side's first choice is the other side's last, so there are two stable assignments.
CROSSED = mm.market_from_dicts({"a": ["x", "y"], "b": ["y", "x"]}, {"x": ["b", "a"], "y": ["a", "b"]})
SAILORS_BEST, BILLETS_BEST = {"a": "x", "b": "y"}, {"a": "y", "b": "x"}

# Zoë gets Cádiz only if the header, the matrix, the scores, the code page and a latitude of 2 are all understood.
UNUSUAL = {
    "sailors": "sailor,paygrade\nZoë,E-4\n",
    "billets": "billet,racks,paygrade\nCádiz,3,E-6\nGuam,1,E-4\n",
    "sailor_prefs": ",Cádiz,Guam\nZoë,9,4\n",
}

COUNTS = {
    "sailors": 6,
    "assigned": 5,
    "fill_rate": 5 / 6,
    "blocking": 1,
    "priority_required": 1,
    "priority_filled": 1,
    "sailors_affected": 1,
    "first_choices": 4,
    "mean_sailor_rank": 1.2,
    "mean_billet_rank": 1.4,
    "couples_placed": 1,
}
ASSIGNMENT_JSON = COUNTS | {"assignment": STABLE, "directed": []}
RESULT_JSON = ASSIGNMENT_JSON | {
    "method": "milp",
    "goal": "stable",
    "proved": True,
    "bounds": {"assigned": 5, "blocking": 1},
    "warnings": [str],
}
POINTS_JSON = [
    {"assigned": 5, "blocking": 1, "blocking_bound": 1, "proved": True},
    {"assigned": 6, "blocking": 2, "blocking_bound": 2, "proved": True},
]
FRONTIER_JSON = {"frontier": POINTS_JSON, "proved": True, "assigned_bound": 6, "warnings": []}
COMPARE_JSON = {
    "headline": str,
    "results": {
        "deferred-acceptance": {"assignment": FREE, "method": "deferred-acceptance", "goal": None, "proved": False},
        "two-phase": ASSIGNMENT_JSON | {"method": "two-phase", "bounds": {"assigned": int, "blocking": int}},
        "stable-ignoring-priority": {"assignment": FREE, "blocking": 0, "proved": True},
        "stable": RESULT_JSON,
        "max-fill": {"assignment": FULLEST, "goal": "max-fill", "bounds": {"assigned": 6, "blocking": 2}},
    },
    "frontier": POINTS_JSON,
    "unextended": dict,
    "warnings": [],
}
EXTENDED_COMPARE_JSON = {
    "results": {"stable": {"assigned": 6, "blocking": 0, "directed": ["bo", "flo"]}},
    "unextended": {"stable": ASSIGNMENT_JSON, "max-fill": {"assignment": FULLEST}},
}
CHECK_JSON = ASSIGNMENT_JSON | {
    "valid": True,
    "stable": False,
    "faults": [],
    "blocking_entries": [{"sailors": ["ann"], "billets": ["x"], "current": ["y"], "displaced": ["bo"]}],
    "warnings": [],
}
INVALID_JSON = {
    "valid": False,
    "stable": False,
    "sailors": 6,
    "assigned": 5,
    "blocking": None,
    "priority_required": 1,
    "priority_filled": 1,
    "faults": [str],
    "blocking_entries": [],
    "warnings": [],
}
INVALID = STABLE | {"bo": "w"}
ENUMERATE_JSON = {"assignments": [FREE], "complete": True, "directed": [[]], "warnings": []}
CROSS_CHECK_JSON = {"agree": True, "checks": list, "warnings": []}
OUTCOMES = {
    **dict.fromkeys(["solvers-stable", "solvers-max-fill", "checker", "deferred-acceptance-feasible"], "agreed"),
    **dict.fromkeys(["theorem-3", "brute-force"], "agreed"),
    **dict.fromkeys(["sailor-optimal", "billet-optimal", "clearinghouse", "rural-hospitals"], "not-applicable"),
    "max-fill-flow": "not-applicable",
}
PRICES_JSON = {
    "baseline": RESULT_JSON,
    "scenarios": [
        {
            "name": "release y",
            "changes": str,
            "result": {"assignment": FREE, "assigned": 4, "blocking": 0},
            "error": None,
            "proved": True,
            "moved": ["ann", "bo"],
            "moves": [{"sailor": "ann", "before": "y", "after": "x"}, {"sailor": "bo", "before": "x", "after": None}],
            "fewest_moves": True,
            "price": {"billet": "y", "blocking": 1, "assigned": -1, "proved": True},
        }
    ],
}
FAILED_SCENARIO_JSON = {"result": None, "error": str, "proved": False, "moved": [], "moves": [], "price": None}
EXPLAIN_SAILOR_JSON = {
    "sailor": "flo",
    "headline": str,
    "reasons": [{"sailors": ["flo"], "billets": ["v"], "rank": 1, "kind": "full", "text": str}],
    "could_fill": [],
}
EXPLAIN_BILLET_JSON = {
    "billet": "w",
    "headline": str,
    "reasons": [{"sailors": ["ed"], "billets": ["w"], "rank": 1, "kind": "content", "text": str}],
    "could_fill": ["ed"],
}


def assert_holds(found, expected, path="JSON"):
    """Keys may be added. Values keep their types, and a bare type stands for any value of it, such as wording."""
    assert type(found) is (expected if isinstance(expected, type) else type(expected)), f"{path} is {found!r}"
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert key in found, f"{path} lacks {key}"
            assert_holds(found[key], value, f"{path}.{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), f"{path} is {found!r}"
        for at, (item, value) in enumerate(zip(found, expected, strict=True)):
            assert_holds(item, value, f"{path}[{at}]")
    elif not isinstance(expected, type):
        assert found == expected, f"{path} is {found!r}, not {expected!r}"


def save(folder, tables, encoding="utf-8"):
    """The path of each table."""
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_bytes(text.encode(encoding))
    return {name: folder / f"{name}.csv" for name in tables}


def assignment_file(path, assignment):
    rows = "".join(f"{sailor},{billet or ''}\n" for sailor, billet in assignment.items())
    path.write_text(f"sailor,billet\n{rows}", "utf-8")
    return path


IN_WORDS = {
    "sailor_prefs": "Name,Rank these [Guam],Rank these [Rota]\nAnn,Keen,Meh\nBo,Keen,\n",
    "billets": "billet,BA\nGuam,7\nRota,3\n",
}
INSPECT_JSON = {
    "sailors": list(STABLE),
    "billets": ["v", "w", "x", "y", "z"],
    "seats": 6,
    "must_fill": 1,
    "couples": [["cy", "di"]],
    "sailor_prefs": {"ann": {"x": 1, "y": 2}},
    "billet_prefs": {"x": {"ann": 1, "bo": 2}},
    "sheets": [{"source": str, "table": name, "read_as": str, "columns": list, "left_out": []} for name in TABLES],
    "defaults": list,
    "warnings": list,
}

RULED = {
    "sailors": "sailor,duty,skill,PRD,mark\nAnn,sea,IT,2/1/2027,3\nBo,sea,IT; CTN,2/1/2027,4\nCy,shore,IT,2/1/2027,5\n",
    "billets": "billet,group,duty,skill,due,lat,lon\n"
    "Guam,g,shore,IT,2027-01-09,13,144\nRota,g,shore,IT,2027-01-09,36,-6\n",
    "sailor_prefs": "sailor,billet,rank\nAnn,Guam,1\nBo,Rota,1\nCy,Guam,1\n",
}
LIMITS = {"groups": "group,capacity\ng,1\n", "group_prefs": "group,sailor,rank\ng,Cy,1\ng,Bo,2\ng,Ann,3\n"}
RULES = {
    "same": "skill=skill",
    "different": "duty=duty",
    "within": "PRD=due:10",
    "dates": "day-first",
    "colocate_within": 50,
    "merit": "mark",
    "count": "sailors",
    "prefer": "worst-off",
}
BY_THE_RULES = {"Ann": None, "Bo": "Rota", "Cy": None}
REVISE_JSON = {
    "headline": str,
    "proved": True,
    "fewest_moves": True,
    "warnings": list,
    "steps": [
        {"moves": 0, "moved": [], "proved": True, "changes": [], "result": {"assignment": FREE}},
        {
            "moves": 1,
            "moved": ["ann"],
            "changes": [{"sailor": "ann", "before": "x", "after": "y"}, dict],
            "result": {"assignment": STABLE},
        },
    ],
}

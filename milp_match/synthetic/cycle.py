"""A seeded, synthetic detailing cycle. It imitates the shape of the real thing, and none of its numbers."""

from __future__ import annotations

import math
import random
from collections import defaultdict
from typing import Any, NamedTuple

from milp_match.io.from_python import from_objects
from milp_match.io.table import LAYOUT
from milp_match.market import Market

# Home ports, with their share of the billets and their appeal to Sailors.
_PORTS = {
    "Norfolk": (9, 0.0),
    "San Diego": (8, 1.0),
    "Mayport": (4, 0.5),
    "Pearl Harbor": (3, 0.9),
    "Yokosuka": (3, -0.4),
    "Bremerton": (3, -0.1),
    "Rota": (1, 0.7),
    "Guam": (1, -0.9),
}
_CODES = "IT HM BM ET LS MM OS MA CS AT EM YN AD AM AO FC GM EN DC HT AE QM PS IS AZ AS AC AG IC MC PR RS"
_CODES += " SW BU CE CM EA EO"
RATINGS = _CODES.split()
_MOST_APPLICATIONS = 7


class _Post(NamedTuple):
    id: str
    port: str
    duty: str
    grade: int
    seats: int
    appeal: float


class _Person(NamedTuple):
    id: str
    rating: str
    grade: int
    due_for: str
    favourite_port: str
    record: float


def cycle(size: int, seed: int) -> Market:
    """With ties, co-located couples and priority billets."""
    rng = random.Random(seed)
    ratings = RATINGS[: max(1, round(math.sqrt(size) / 3))]
    people = [_person(rng, f"S{number:0{len(str(size))}}", ratings) for number in range(1, size + 1)]
    posts = _posts(rng, people)

    spouses = rng.sample(people, 2 * round(0.04 * size))
    couple_prefs = {}
    for a, b in zip(spouses[::2], spouses[1::2], strict=True):
        if joint := _joint_list(rng, a, b, posts):
            couple_prefs[a.id, b.id] = joint
    married = {sailor for couple in couple_prefs for sailor in couple}
    sailor_prefs = {
        person.id: [post.id for post in _wishes(rng, person, posts)[: rng.randint(2, _MOST_APPLICATIONS)]]
        for person in people
        if person.id not in married
    }

    applicants = defaultdict(set)
    for sailor, wishes in sailor_prefs.items():
        for billet in wishes:
            applicants[billet].add(sailor)
    for couple, joint in couple_prefs.items():
        for pair in joint:
            for sailor, billet in zip(couple, pair, strict=True):
                applicants[billet].add(sailor)
    by_id, billets, billet_prefs = {person.id: person for person in people}, {}, {}
    for (rating, _), group in posts.items():
        for post in group:
            candidates = [by_id[sailor] for sailor in sorted(applicants[post.id])]
            billet_prefs[post.id] = {person.id: _grade(rng, person, post) for person in candidates}
            billets[post.id] = _billet_row(rng, post, rating, len(candidates))
    sailors = {p.id: {"rating": p.rating, "paygrade": f"E-{p.grade}", "due_for": p.due_for} for p in people}
    return from_objects(dict(zip(LAYOUT, (sailors, billets, sailor_prefs, billet_prefs, couple_prefs), strict=False)))


def _port(rng: random.Random) -> str:
    return rng.choices(list(_PORTS), [share for share, _ in _PORTS.values()])[0]


def _person(rng: random.Random, name: str, ratings: list[str]) -> _Person:
    rating = rng.choices(ratings, [(at + 2) ** -0.5 for at in range(len(ratings))])[0]
    grade = rng.choices([3, 4, 5, 6, 7], [1, 4, 5, 3, 1])[0]
    return _Person(name, rating, grade, rng.choice(["sea", "shore"]), _port(rng), rng.gauss(0, 1))


def _posts(rng: random.Random, people: list[_Person]) -> dict[tuple[str, int], list[_Post]]:
    """Vacancies by rating and grade: about one seat for each Sailor who rotates."""
    posts: dict[tuple[str, int], list[_Post]] = defaultdict(list)
    seats = number = 0
    while seats < 1.03 * len(people):
        like, port, duty = rng.choice(people), _port(rng), rng.choices(["sea", "shore"], [3, 2])[0]
        capacity, number = rng.choices([1, 2, 3], [15, 4, 1])[0], number + 1
        appeal = _PORTS[port][1] + 0.5 * (duty == "shore") + rng.gauss(0, 0.6)
        posts[like.rating, like.grade].append(
            _Post(f"{port} {like.rating}-{number}", port, duty, like.grade, capacity, appeal)
        )
        seats += capacity
    return dict(posts)


def _wishes(rng: random.Random, person: _Person, posts: dict[tuple[str, int], list[_Post]]) -> list[_Post]:
    """The advertised billets that a Sailor looks at, best first."""
    groups = [posts.get((person.rating, person.grade + step), []) for step in (-1, 0, 1)]
    seen = [post for group in groups for post in rng.sample(group, min(len(group), 14))]

    def liking(post: _Post) -> float:
        fit = (
            0.8 * (post.duty == person.due_for)
            + (post.port == person.favourite_port)
            + 0.7 * (post.grade == person.grade)
        )
        return post.appeal + fit + rng.gauss(0, 0.8)

    return sorted(seen, key=liking, reverse=True)


def _joint_list(
    rng: random.Random, a: _Person, b: _Person, posts: dict[tuple[str, int], list[_Post]]
) -> list[tuple[str, str]]:
    ours, theirs = _wishes(rng, a, posts), _wishes(rng, b, posts)
    pairs = [
        (i + j, x.id, y.id)
        for i, x in enumerate(ours)
        for j, y in enumerate(theirs)
        if x.port == y.port and (x != y or x.seats > 1)
    ]
    return [(x, y) for _, x, y in sorted(pairs)[:_MOST_APPLICATIONS]]


def _grade(rng: random.Random, person: _Person, post: _Post) -> int:
    """Commands mark applicants from 1 to 5, so their lists have ties."""
    merit = person.record + 0.5 * (person.grade == post.grade) + rng.gauss(0, 0.6)
    return min(5, max(1, round(3 - merit)))


def _billet_row(rng: random.Random, post: _Post, rating: str, applicants: int) -> dict[str, Any]:
    urgent = applicants > post.seats and rng.random() < (0.22 if post.duty == "sea" else 0.04)
    return {
        "capacity": post.seats,
        "priority": rng.choice([1, 2]) if urgent else None,
        "location": post.port,
        "rating": rating,
        "paygrade": f"E-{post.grade}",
        "duty": post.duty,
    }

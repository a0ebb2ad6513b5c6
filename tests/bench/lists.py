"""Lists of recommendations, and their scores, computed without rwne."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

Pairs = list[tuple[str, str]]
Lists = dict[str, list[str]]
TOP = 20


def read_pairs(path: Path | str) -> Pairs:
    """The first two cells of each line, between tabs."""
    return [(cells[0], cells[1]) for cells in (line.split("\t") for line in Path(path).read_text().splitlines())]


def by_user(pairs: Iterable[tuple[str, str]]) -> Lists:
    lists = defaultdict(list)
    for user, item in pairs:
        lists[user].append(item)
    return dict(lists)


def recall(offered: Lists, wanted: Lists) -> float:
    return statistics.mean(len({*offered.get(user, ())} & {*later}) / len(later) for user, later in wanted.items())


def ndcg(offered: Lists, wanted: Lists, top: int) -> float:
    def worth(places: Iterable[int]) -> float:
        return sum(1 / math.log2(place + 1) for place in places)

    return statistics.mean(
        worth(place for place, item in enumerate(offered[user], 1) if item in later)
        / worth(range(1, min(len(later), top) + 1))
        for user, later in wanted.items()
    )


def most_popular(counted: Pairs, past: Pairs) -> Lists:
    """The items with the most users in `counted`, without those that a user has in `past`."""
    ranked = [item for item, _ in Counter(item for _, item in counted).most_common()]
    owned = {user: set(items) for user, items in by_user(past).items()}
    return {user: [item for item in ranked[: TOP + len(own)] if item not in own][:TOP] for user, own in owned.items()}

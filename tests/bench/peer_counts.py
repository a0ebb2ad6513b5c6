"""Simple counts that foretell a user's next basket. Each learns from all users, and then scores items for one."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable

Baskets = list[list[str]]  # Of one user, oldest first.
Scorer = Callable[[Baskets], Counter[str]]


def sum_of(rows: dict[str, dict[str, float]], items: list[str]) -> Counter[str]:
    total: Counter[str] = Counter()
    for item in items:
        total.update(rows.get(item, {}))
    return total


def popularity(past: dict[str, Baskets]) -> Scorer:
    counts = Counter(item for baskets in past.values() for basket in baskets for item in basket)
    best = Counter(dict(counts.most_common(500)))
    return lambda _: best


def own_frequency(_: dict[str, Baskets]) -> Scorer:
    """Among equals, the later comes first."""
    return lambda own: Counter(item for basket in reversed(own) for item in basket)


def markov_chain(past: dict[str, Baskets]) -> Scorer:
    """The chance of each item to be in the basket after one that has an item of the last basket."""
    follows: dict[str, Counter[str]] = defaultdict(Counter)
    for baskets in past.values():
        for earlier, later in itertools.pairwise(baskets):
            for item in earlier:
                follows[item].update(later)
    totals = {item: counts.total() for item, counts in follows.items()}
    chances = {item: {to: n / totals[item] for to, n in counts.most_common(200)} for item, counts in follows.items()}
    return lambda own: sum_of(chances, own[-1])


def item_neighbours(past: dict[str, Baskets]) -> Scorer:
    """The cosine between the sets of users of two items, summed over the last five items."""
    shared: dict[str, Counter[str]] = defaultdict(Counter)
    for baskets in past.values():
        items = list(dict.fromkeys(item for basket in baskets for item in basket))
        for item in items:
            shared[item].update(items)
    cosines = {
        item: {other: n / math.sqrt(counts[item] * shared[other][other]) for other, n in counts.most_common(200)}
        for item, counts in shared.items()
    }
    return lambda own: sum_of(cosines, [item for basket in own for item in basket][-5:])

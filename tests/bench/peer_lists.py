"""Writes another tool's 20 recommendations for each user, and prints the seconds of its last training as JSON.

    peer_lists.py als|ease EDGES OUTPUT [EARLIER LATER]

With EARLIER and LATER, which split EDGES by date, the tool takes the settings that foretell LATER best.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from typing import Any

from lists import TOP, Lists, by_user, read_pairs, recall
from peer import read_matrix


def als(matrix: Any, factors: int, regularization: float, alpha: float) -> Any:
    import implicit
    import numpy as np

    model = implicit.als.AlternatingLeastSquares(factors, regularization, alpha, num_threads=2, random_state=1)
    model.fit(matrix, show_progress=False)
    return model.recommend(np.arange(matrix.shape[0]), matrix, N=TOP)[0]


def ease(matrix: Any, regularization: float) -> Any:
    """Steck 2019: each item is a ridge regression on all the others."""
    import numpy as np

    inverse = np.linalg.inv((matrix.T @ matrix).toarray() + regularization * np.eye(matrix.shape[1]))
    scores = matrix @ (-inverse / np.diag(inverse))
    scores[matrix.nonzero()] = -np.inf  # Which also hides the diagonal, where the weights should be 0.
    return np.argsort(-scores, axis=1)[:, :TOP]


# The first of each stands where nothing is tuned. That of ALS was the best on Gowalla.
SETTINGS: dict[Callable[..., Any], list[tuple[float, ...]]] = {
    als: [(128, 50, 50), *((size, ridge, alpha) for size in (64, 256) for ridge in (30, 100) for alpha in (3, 10))],
    ease: [(500,), (50,), (150,), (1500,), (5000,)],
}


def timed_lists(tool: Callable[..., Any], settings: tuple[float, ...], edges: str) -> tuple[Lists, float]:
    import numpy as np

    names, matrix = read_matrix(edges)
    users, items = (np.unique(ends) for ends in matrix.nonzero())
    started = time.perf_counter()
    offered = tool(matrix[users][:, items], *settings)
    seconds = time.perf_counter() - started
    return {names[user]: [names[i] for i in items[best]] for user, best in zip(users, offered, strict=True)}, seconds


def main() -> None:
    name, edges, output, *split = sys.argv[1:]
    os.environ["OPENBLAS_NUM_THREADS"] = "1" if name == "als" else "2"  # ALS has threads of its own.
    (tool,) = (tool for tool in SETTINGS if tool.__name__ == name)
    settings = SETTINGS[tool][0]
    if split:
        later = by_user(read_pairs(split[1]))
        settings = max(SETTINGS[tool], key=lambda tried: recall(timed_lists(tool, tried, split[0])[0], later))
    lists, seconds = timed_lists(tool, settings, edges)
    with open(output, "w") as file:
        file.writelines(f"{user}\t{item}\n" for user, items in lists.items() for item in items)
    print(json.dumps({"seconds": seconds, "settings": settings}))


if __name__ == "__main__":
    main()

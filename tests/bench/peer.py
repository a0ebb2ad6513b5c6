"""Trains one other tool on 2 threads, writes its vectors, and prints its seconds as JSON.

    peer.py deepwalk WALKS OUTPUT     gensim on a file of walks; making the walks is not counted
    peer.py prone|pecanpy EDGES OUTPUT

Reading, writing and any just-in-time compiling are not counted.
"""

import json
import os
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

Trained = tuple[Sequence[str], Any]


def deepwalk(walks: str) -> Callable[[], Trained]:
    from gensim.models import Word2Vec
    from threadpoolctl import threadpool_info

    if all(pool["user_api"] != "blas" for pool in threadpool_info()):
        sys.exit("gensim has no tuned BLAS here, which would flatter RWNE; install libopenblas0-pthread")

    def train() -> Trained:
        skip_gram = {"sg": 1, "vector_size": 128, "window": 10, "negative": 5, "min_count": 0, "epochs": 1}
        words = Word2Vec(corpus_file=walks, workers=2, **skip_gram).wv
        return words.index_to_key, words.vectors

    return train


def prone(edges: str) -> Callable[[], Trained]:
    import csrgraph
    import nodevectors

    graph = csrgraph.read_edgelist(edges, directed=False, sep="\t")
    return lambda: (list(graph.names), nodevectors.ProNE(n_components=128, verbose=False).fit_transform(graph))


def pecanpy(edges: str) -> Callable[[], Trained]:
    from pecanpy.pecanpy import FirstOrderUnweighted

    graph = FirstOrderUnweighted(p=1, q=1, workers=2)
    graph.read_edg(edges, weighted=False, directed=False)
    graph.simulate_walks(1, 2)
    return lambda: (graph.nodes, graph.embed(dim=128, num_walks=10, walk_length=80, window_size=10))


def main() -> None:
    tool, source, output = sys.argv[1:]
    # Before NumPy loads. Word2vec has threads of its own, and OpenBLAS is fastest when it picks its own kernels.
    os.environ["OPENBLAS_NUM_THREADS"] = "2" if tool == "prone" else "1"
    for forced in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        os.environ.pop(forced, None)
    train = {"deepwalk": deepwalk, "prone": prone, "pecanpy": pecanpy}[tool](source)
    if tool == "prone":
        train()
    started = time.perf_counter()
    names, vectors = train()
    print(json.dumps({"seconds": time.perf_counter() - started}))
    with open(output, "w") as file:
        print(*vectors.shape, file=file)
        for name, vector in zip(names, vectors, strict=True):
            print(name, *vector, file=file)


if __name__ == "__main__":
    main()

"""Trains one other tool on 2 threads, writes its vectors at length 6, and prints its seconds as JSON.

    peer.py deepwalk WALKS OUTPUT     gensim on a file of walks; making the walks is not counted
    peer.py prone|cleora|fastrp|pecanpy|biggraph EDGES OUTPUT

Reading, writing and any just-in-time compiling are not counted.
"""

import json
import os
import sys
import tempfile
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


def read_matrix(edges: str) -> tuple[list[str], Any]:
    """The names, and the matrix with an entry from each line's first node to its second."""
    import numpy as np
    import scipy.sparse

    names, ends = np.unique(np.loadtxt(edges, str, usecols=(0, 1)), return_inverse=True)
    ends = ends.reshape(-1, 2).T
    return list(names), scipy.sparse.csr_matrix((np.ones(ends.shape[1], "f4"), ends), shape=(len(names),) * 2)


def cleora(edges: str) -> Callable[[], Trained]:
    import pycleora

    with open(edges) as lines:
        pairs = (" ".join(line.split()[:2]) for line in lines)
        graph = pycleora.SparseMatrix.from_iterator(pairs, "complex::reflexive::node")
    return lambda: (graph.entity_ids, pycleora.embed(graph, feature_dim=128, num_workers=2))


def fastrp(edges: str) -> Callable[[], Trained]:
    """Chen et al. 2019, with the weights 0, 0, 1, 1, 1 on its five steps."""
    import numpy as np
    from sklearn.preprocessing import normalize

    names, matrix = read_matrix(edges)

    def train() -> Trained:
        step = normalize(matrix + matrix.T, "l1")
        powers = [np.random.default_rng(0).choice(np.array([-1, 0, 0, 0, 0, 1], "f4"), (len(names), 128))]
        for _ in range(5):
            powers.append(step @ powers[-1])
        return names, sum(map(normalize, powers[3:]))

    return train


def biggraph(edges: str) -> Callable[[], Trained]:
    """Its defaults, at 128 dimensions and 10 epochs, with no global embedding."""
    import h5py
    from torchbiggraph.config import parse_config
    from torchbiggraph.train import train as train_biggraph

    names, matrix = read_matrix(edges)
    folder = tempfile.mkdtemp(dir=os.path.dirname(edges))
    sources, targets = (matrix + matrix.T).nonzero()
    with open(f"{folder}/entity_count_node_0.txt", "w") as file:
        print(len(names), file=file)
    with h5py.File(f"{folder}/edges_0_0.h5", "w") as stored:
        stored.attrs["format_version"] = 1
        stored["lhs"], stored["rhs"], stored["rel"] = sources, targets, 0 * sources
    paths = {"entity_path": folder, "edge_paths": [folder], "checkpoint_path": f"{folder}/model"}
    schema = {"entities": {"node": {"num_partitions": 1}}, "relations": [{"name": "r", "lhs": "node", "rhs": "node"}]}
    settings = {"dimension": 128, "global_emb": False, "num_epochs": 10, "workers": 2, "eval_fraction": 0.0}

    def train() -> Trained:
        train_biggraph(parse_config(paths | schema | settings))
        with h5py.File(f"{folder}/model/embeddings_node_0.v10.h5") as stored:
            return names, stored["embeddings"][...]

    return train


def main() -> None:
    tool, source, output = sys.argv[1:]
    # Before NumPy loads. Word2vec has threads of its own, and OpenBLAS is fastest when it picks its own kernels.
    os.environ["OPENBLAS_NUM_THREADS"] = "2" if tool in ("prone", "cleora") else "1"
    for forced in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        os.environ.pop(forced, None)
    train = {peer.__name__: peer for peer in (deepwalk, prone, cleora, fastrp, pecanpy, biggraph)}[tool](source)
    if tool == "prone":
        train()
    started = time.perf_counter()
    names, vectors = train()
    print(json.dumps({"seconds": time.perf_counter() - started}))
    with open(output, "w") as file:
        print(*vectors.shape, file=file)
        for name, vector in zip(names, vectors, strict=True):
            print(name, *(6 * vector / max((vector**2).sum() ** 0.5, 1e-12)).tolist(), file=file)


if __name__ == "__main__":
    main()

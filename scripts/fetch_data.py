#!/usr/bin/python3
"""Fetches the paper's public graphs, checks them, and lays them out for RWNE_DATA.

Each becomes DIR/NAME/edges.tsv and DIR/NAME/labels.tsv. data_sources.json pins every file by commit and SHA-256,
and credits the people who made it. Needs NumPy and SciPy (Debian: python3-scipy).
"""

import argparse
import hashlib
import http.client
import io
import json
import pickle
import sys
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

Edges = list[tuple[int, int]]
Labels = dict[int, list[int]]


class DataError(Exception):
    """A file that is missing, or is not the one that was pinned."""


class ArrayUnpickler(pickle.Unpickler):
    """Builds lists, dicts and arrays, and nothing else."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) not in {
            ("collections", "defaultdict"),
            ("__builtin__", "list"),
            ("builtins", "list"),
            ("numpy", "dtype"),
            ("numpy", "ndarray"),
            ("numpy.core.multiarray", "_reconstruct"),
            ("numpy._core.multiarray", "_reconstruct"),
        }:
            raise DataError(f"a pickle asks for {module}.{name}, which is not allowed")
        return super().find_class(module, name)


def number_rows(text: bytes) -> list[list[int]]:
    return [[int(word) for word in line.split()] for line in text.splitlines() if line.strip()]


def from_lists(files: list[bytes]) -> tuple[Edges, Labels]:
    """Rows of a node and its neighbours, and rows of a node and its labels."""
    links, labels = map(number_rows, files)
    return [(row[0], other) for row in links for other in row[1:]], {row[0]: row[1:] for row in labels}


def from_planetoid(files: list[bytes]) -> tuple[Edges, Labels]:
    """A dict of neighbours; one-hot labels of the first nodes, and of the test nodes; the test nodes' numbers."""
    graph, first, test = (ArrayUnpickler(io.BytesIO(data), encoding="latin1").load() for data in files[:3])
    nodes = [*range(len(first)), *(row[0] for row in number_rows(files[3]))]
    labels = {node: [int(row.argmax())] for node, row in zip(nodes, [*first, *test], strict=True)}
    return [(node, other) for node, others in graph.items() for other in others], labels


def from_matlab(files: list[bytes]) -> tuple[Edges, Labels]:
    """The adjacency matrix A, and each node's share in each class, F. Every share above 0 is a label."""
    from scipy.io import loadmat

    variables = loadmat(io.BytesIO(files[0]))
    sources, targets = variables["A"].nonzero()
    labels = {node: row.nonzero()[0].tolist() for node, row in enumerate(variables["F"])}
    return list(zip(sources.tolist(), targets.tolist(), strict=True)), labels


READERS: dict[str, Callable[[list[bytes]], tuple[Edges, Labels]]] = {
    "lists": from_lists,
    "planetoid": from_planetoid,
    "matlab": from_matlab,
}


def download(url: str, sha256: str) -> bytes:
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            data: bytes = response.read()
    except http.client.IncompleteRead as error:
        raise DataError(f"{url}: the download was cut short; try again, or give --from a mirror") from error
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise DataError(f"{url}: cannot fetch: {error}; check the network, or give --from a mirror") from error
    if hashlib.sha256(data).hexdigest() != sha256:
        raise DataError(f"{url}: the SHA-256 is not the pinned one; try again, or give --from a mirror")
    return data


def write_rows(path: Path, rows: list[tuple[int, ...]]) -> None:
    partial = path.with_suffix(".partial")
    partial.write_text("".join("\t".join(map(str, row)) + "\n" for row in sorted(rows)))
    partial.replace(path)


def fetch(source: dict[str, Any], origin: str, folder: Path) -> None:
    home = f"{origin.rstrip('/')}/{source['repository']}/{source['commit']}"
    files = [download(f"{home}/{path}", sha256) for path, sha256 in source["files"].items()]
    links, labels = READERS[source["layout"]](files)
    edges = {(min(a, b), max(a, b)) for a, b in links if a != b}
    found = (len({node for edge in edges for node in edge}), len(edges))
    if found != (source["nodes"], source["edges"]):
        raise DataError(f"{folder.name}: found {found[0]} nodes and {found[1]} edges, which is not what is pinned")
    folder.mkdir(parents=True, exist_ok=True)
    write_rows(folder / "labels.tsv", [(node, *classes) for node, classes in labels.items() if classes])
    write_rows(folder / "edges.tsv", list(edges))
    print(f"{folder}: {found[0]} nodes, {found[1]} edges; by {source['credit']}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dir", type=Path, help="the folder to fill")
    parser.add_argument("names", nargs="*", help="the graphs to fetch; by default all")
    parser.add_argument("--from", dest="origin", default="https://raw.githubusercontent.com", help="a mirror's URL")
    parser.add_argument("--sources", type=Path, default=Path(__file__).with_name("data_sources.json"))
    args = parser.parse_args()
    sources = json.loads(args.sources.read_text())
    if unknown := set(args.names) - set(sources):
        parser.error(f"unknown graph {min(unknown)}; choose from {', '.join(sources)}")
    status = 0
    for name in args.names or sources:
        try:
            fetch(sources[name], args.origin, args.dir / name)
        except (DataError, OSError) as error:
            print(error, file=sys.stderr)
            status = 1
        except ImportError as error:
            print(f"{name}: {error}; install NumPy and SciPy (Debian: python3-scipy)", file=sys.stderr)
            status = 1
    if status == 0:
        print(f"Next: export RWNE_DATA={args.dir.resolve()}")
    return status


if __name__ == "__main__":
    sys.exit(main())

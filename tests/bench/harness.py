"""Runs and measures programs for the benchmarks."""

import json
import os
import re
import select
import shutil
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
FAST = ("--preset", "fast")


@dataclass
class Measured:
    result: dict[str, Any]  # The JSON object that the program printed, if any.
    seconds: float  # Of the whole process.
    peak_gb: float
    private_gb: float = 0  # The peak without mapped files, which processes share and the system can drop.


def private_bytes(process: subprocess.Popen[bytes]) -> int:
    found = re.search(r"RssAnon:\s+(\d+) kB", Path(f"/proc/{process.pid}/status").read_text())
    return 1024 * int(found[1]) if found else 0


def measure_all(commands: list[list[object]], environments: list[dict[str, str]]) -> list[Measured]:
    """Runs the commands side by side."""
    started = time.perf_counter()
    processes = [
        subprocess.Popen(
            list(map(str, command)), env=os.environ | extra, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        for command, extra in zip(commands, environments, strict=True)
    ]

    def follow(process: subprocess.Popen[bytes]) -> Measured:
        assert process.stdout is not None
        output, private = b"", 0
        while True:  # The system keeps no peak of private memory, so this samples it.
            private = max(private, private_bytes(process))
            if select.select([process.stdout], [], [], 0.02)[0]:
                if not (piece := os.read(process.stdout.fileno(), 1 << 16)):
                    break
                output += piece
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"{process.args!r} failed:\n{output.decode()}")
        objects = [json.loads(line) for line in output.decode().splitlines() if line.startswith("{")]
        seconds = time.perf_counter() - started
        return Measured(objects[-1] if objects else {}, seconds, usage.ru_maxrss * 1024e-9, private * 1e-9)

    with ThreadPoolExecutor(len(processes)) as pool:
        return list(pool.map(follow, processes))


def measure(*command: object) -> Measured:
    return measure_all([list(command)], [{}])[0]


def sets(settings: str) -> list[str]:
    return [word for setting in settings.split() for word in ("--set", setting)]


def table(title: str, *columns: str) -> None:
    print(f"\n## {title}\n\n| {' | '.join(columns)} |\n{'|---' * len(columns)}|", flush=True)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


@dataclass
class Bench:
    build: Path
    scratch: Path
    data: Path | None

    @property
    def run(self) -> Path:
        """The folder of the latest run."""
        return self.scratch / "run"

    @property
    def vectors(self) -> Path:
        """The file of the latest vectors, whichever tool made them."""
        return self.scratch / "vectors.txt"

    def rwne(self, *arguments: object) -> Measured:
        return measure(self.build / "rwne", *arguments)

    def train_command(self, graph: Path, *arguments: object) -> list[object]:
        shutil.rmtree(self.run, ignore_errors=True)
        return [self.build / "rwne", "train", *arguments, "--graph", graph, "--out", self.run, "--json"]

    def train(self, graph: Path, *arguments: object) -> Measured:
        return measure(*self.train_command(graph, *arguments, *sets("train.threads=2")))

    def train_sharded(self, ranks: int, graph: Path, *arguments: object) -> list[Measured]:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        group = {"WORLD_SIZE": str(ranks), "MASTER_ADDR": "127.0.0.1", "MASTER_PORT": str(port)}
        command = self.train_command(graph, *arguments, *sets("train.threads=1"))
        return measure_all([command] * ranks, [group | {"RANK": str(rank)} for rank in range(ranks)])

    def scores(self, vectors: Path, graph: Path, settings: str = 'evaluate.tasks=["classify"]') -> dict[str, Any]:
        files = ["--graph", graph, "--labels", graph.with_name("labels.tsv")]
        return self.rwne("evaluate", vectors, *files, *sets(settings), "--json").result

    def generated(self, nodes: int) -> Path:
        edges = self.scratch / f"generated-{nodes}/edges.tsv"
        if not edges.exists():
            self.rwne("generate", "--nodes", nodes, "--output", edges, "--labels", edges.with_name("labels.tsv"))
        return edges

    def graph(self, name: str, stand_in_nodes: int = 10_000) -> Path:
        """The named graph from RWNE_DATA, or else a generated one."""
        edges = self.data / name / "edges.tsv" if self.data else None
        return edges if edges and edges.exists() else self.generated(stand_in_nodes)

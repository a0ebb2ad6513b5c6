"""Runs and measures programs for the benchmarks."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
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


def measure_all(commands: list[list[object]], environments: list[dict[str, str]]) -> list[Measured]:
    """Runs the commands side by side."""
    started = time.perf_counter()
    processes = [
        subprocess.Popen(
            list(map(str, command)), env=os.environ | extra, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        for command, extra in zip(commands, environments, strict=True)
    ]
    measured = []
    for process in processes:
        assert process.stdout is not None
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"{process.args!r} failed:\n{output}")
        objects = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
        measured.append(
            Measured(objects[-1] if objects else {}, time.perf_counter() - started, usage.ru_maxrss * 1024e-9)
        )
    return measured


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

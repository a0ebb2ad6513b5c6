"""The benchmark of whole commands, from the file to the answers, beside the fastest peers."""

import argparse
import statistics
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from against_peers import peer_python
from harness import Bench, measure, row, table
from lists import Lists, by_user, read_pairs, recall
from order_log import COLUMNS, TIMES, OrderLog, our_lists

TURNS = 3
Job = Callable[[], tuple[float, Callable[[], float]]]  # Gives its seconds, and what scores its answers.


def our_vectors(bench: Bench, preset: str, edges: Path) -> tuple[float, Callable[[], float]]:
    seconds = bench.train(edges, "--preset", preset).seconds
    seconds += bench.rwne("export", bench.run, "--format", "word2vec", "--output", bench.vectors).seconds
    return seconds, partial(micro_f1, bench, edges)


def peer_vectors(bench: Bench, python: Path, tool: str, edges: Path) -> tuple[float, Callable[[], float]]:
    seconds = measure(python, Path(__file__).with_name("peer.py"), tool, edges, bench.vectors).seconds
    return seconds, partial(micro_f1, bench, edges)


def micro_f1(bench: Bench, edges: Path) -> float:
    return float(bench.scores(bench.vectors, edges, 'evaluate.tasks=["classify"] evaluate.repeats=1')["micro_f1"])


def all_lists(
    bench: Bench, preset: str, source: tuple[Path, list[str], str], wanted: Lists
) -> tuple[float, Callable[[], float]]:
    rows, columns, askers = source
    training = bench.train(rows, "--preset", preset, *columns).seconds
    lists, seconds = our_lists(bench, bench.run, askers)
    return training + seconds, partial(recall, lists, wanted)


def als_lists(bench: Bench, python: Path, pairs: Path, wanted: Lists) -> tuple[float, Callable[[], float]]:
    found = bench.scratch / "found.tsv"
    seconds = measure(python, Path(__file__).with_name("peer_lists.py"), "als", pairs, found).seconds
    return seconds, partial(recall, by_user(read_pairs(found)), wanted)


def compare(task: str, jobs: dict[str, Job]) -> None:
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    scores = {}
    for turn in range(TURNS):
        for name, job in jobs.items():
            if turn > 0 and seconds[name][0] > 20 and not name.endswith("baseline"):
                continue
            taken, score = job()
            seconds[name].append(taken)
            if turn == 0:
                scores[name] = score()
    for name, turns in seconds.items():
        row(task, name, f"{statistics.median(turns):.1f}", f"{scores[name]:.4f}")


def commands(bench: Bench, args: argparse.Namespace) -> None:
    if bench.data is None:
        sys.exit("the part `commands` needs retail and gowalla; set RWNE_DATA")
    pythons = {tool: peer_python(bench, tool) for tool in ("fastrp", "prone", "als")}
    table(f"Whole commands, median of {TURNS} turns; one turn past 20 seconds", "Task", "Tool", "Seconds", "Score")
    for edges in map(bench.graph, ("pubmed", "ogbn-arxiv")):
        jobs: dict[str, Job] = {preset: partial(our_vectors, bench, preset, edges) for preset in ("fast", "best")}
        for tool in ("fastrp", "prone"):
            if python := pythons[tool]:
                jobs[tool] = partial(peer_vectors, bench, python, tool, edges)
        compare(f"vectors of {edges.parent.name}", jobs)

    log, gowalla = OrderLog(bench, bench.data / "retail"), bench.data / "gowalla/edges.tsv"
    retail = (log.write("past.csv"), [*COLUMNS, *TIMES], "CustomerID")
    for name, source, pairs, wanted in (
        ("retail", retail, log.write_pairs("pairs.tsv", log.purchases()), log.wanted),
        ("gowalla", (gowalla, [], "left"), gowalla, by_user(read_pairs(gowalla.with_name("test.tsv")))),
    ):
        jobs = {preset: partial(all_lists, bench, preset, source, wanted) for preset in ("fast", "best")}
        if python := pythons["als"]:
            jobs["als"] = partial(als_lists, bench, python, pairs, wanted)
        if args.baseline:
            jobs["best of the baseline"] = partial(
                all_lists, replace(bench, build=args.baseline), "best", source, wanted
            )
        compare(f"lists of {name}", jobs)

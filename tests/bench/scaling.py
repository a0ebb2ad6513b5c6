"""The benchmarks of large graphs, and of several ranks."""

import argparse
import shutil
import statistics

from harness import FAST, Bench, row, sets, table

LEAN = "optimizer.beta1=0 optimizer.second_moment=row"


def scale(bench: Bench, args: argparse.Namespace) -> None:
    columns = ["ns per pair", "÷ previous", "Train GB", "Resume GB", "Export GB"]
    table("Scale: lean Adam, degree 10", "Nodes", "Epochs", "Training s", *columns)
    previous = 0.0
    for nodes in (10**power for power in range(3, 8)):
        epochs = min(1000, max(2, 10**7 // nodes))
        run = bench.train(bench.generated(nodes), *sets(f"{LEAN} train.epochs={epochs} checkpoint.keep=1"))
        resumed = bench.rwne("resume", bench.run, *sets(f"train.epochs={epochs + 1}"))
        exported = bench.rwne("export", bench.run, "--format", "torchscript", "--output", bench.scratch / "v.pt")
        cost = 1e9 * run.result["train_seconds"] / run.result["pairs"]
        times = [f"{run.result['train_seconds']:.1f}", f"{cost:.0f}", f"{cost / previous:.2f}" if previous else ""]
        row(f"{nodes:,}", epochs, *times, *(f"{step.peak_gb:.2f}" for step in (run, resumed, exported)))
        previous = cost


def large(bench: Bench, args: argparse.Namespace) -> None:
    """It needs 16 GB of memory and 60 GB of disk."""
    table("The fast preset on generated graphs of degree 10", "Nodes", "What", "Seconds", "Peak GB", "Private GB", "")
    for nodes in (3 * 10**6, 30 * 10**6):
        edges = bench.generated(nodes)
        estimate = bench.rwne("inspect", edges, *FAST, "--json").result["memory_bytes"] / 1e9
        trained = bench.train(edges, *FAST, *sets("checkpoint.every_seconds=600 checkpoint.keep=1"))
        result = trained.result
        phases = ", ".join(f"{phase} {seconds:.0f} s" for phase, seconds in result["times"][0].items())
        cost = f"{result['pairs']:,} pairs at {1e9 * result['train_seconds'] / result['pairs']:.0f} ns; {phases}"
        asked = bench.rwne("similar", bench.run, "0", "--json")
        exported = bench.rwne("export", bench.run, "--output", bench.scratch / "v.npy")
        for what, run, note in [
            ("train", trained, f"estimated {estimate:.2f} GB; {cost}"),
            ("similar", asked, ""),
            ("export", exported, ""),
        ]:
            row(f"{nodes:,}", what, f"{run.seconds:.1f}", f"{run.peak_gb:.2f}", f"{run.private_gb:.2f}", note)
        (bench.scratch / "v.npy").unlink()
        shutil.rmtree(bench.run)


def sharded_speed(bench: Bench) -> None:
    columns = ["Times as fast", "The same for each pair", "Bytes a pair", "Seconds of ranks 0 and 1 in the last turn"]
    table("Two ranks beside one process, of one thread each, median of 5 turns", "Graph", "Exchanges", *columns)
    for name, every in (("pubmed", "auto"), ("ogbn-arxiv", "auto"), ("com-dblp", "auto"), ("com-dblp", "1")):
        edges, config = bench.graph(name), [*FAST, *sets(f"distributed.exchange_every={every}")]
        turns = [[bench.train_sharded(ranks, edges, *config)[0].result for ranks in (1, 2)] for _ in range(5)]
        speed_up = statistics.median(one["train_seconds"] / two["train_seconds"] for one, two in turns)
        one, two = turns[-1]
        first, second = two["times"]
        phases = ", ".join(f"{phase} {first[phase]:.2f} / {second[phase]:.2f}" for phase in first)
        speeds = (f"{ratio:.2f}" for ratio in (speed_up, speed_up * two["pairs"] / one["pairs"]))
        row(edges.parent.name, every, *speeds, two["bytes_exchanged"] // two["pairs"], phases)


def sharded_quality(bench: Bench) -> None:
    table("Quality", "Graph", "Ranks", "Micro-F1", "NMI", "Bytes a pair")
    for edges in map(bench.graph, ("pubmed", "blogcatalog", "ogbn-arxiv")):
        for ranks in (1, 2, 8):
            result = bench.train_sharded(ranks, edges, *FAST)[0].result
            scores = bench.scores(bench.run, edges, 'evaluate.tasks=["classify","cluster"] evaluate.repeats=3')
            traffic = result["bytes_exchanged"] // result["pairs"]
            row(edges.parent.name, ranks, f"{scores['micro_f1']:.3f}", f"{scores['nmi']:.3f}", traffic)


def sharded_memory(bench: Bench) -> None:
    columns = ["Private GB of each", "The most ÷ one process", "With mapped files", "Pairs", "Bytes a pair"]
    table("Five million generated nodes", "Ranks", *columns, "Seconds of rank 0")
    edges = bench.generated(5 * 10**6)
    groups = [bench.train_sharded(ranks, edges, *FAST) for ranks in (1, 4)]
    for runs in groups:
        result = runs[0].result
        private = ", ".join(f"{run.private_gb:.2f}" for run in runs)
        share = max(run.private_gb for run in runs) / groups[0][0].private_gb
        traffic = f"{result['pairs']:,}", result["bytes_exchanged"] // result["pairs"]
        phases = ", ".join(f"{phase} {seconds:.0f}" for phase, seconds in result["times"][0].items())
        row(len(runs), private, f"{share:.3f}", f"{max(run.peak_gb for run in runs):.2f}", *traffic, phases)
    read = bench.rwne("inspect", edges)
    row("Reading alone", f"{read.private_gb:.2f}", "", f"{read.peak_gb:.2f}", "", "", f"{read.seconds:.0f}")


def sharding(bench: Bench, args: argparse.Namespace) -> None:
    """All with the fast preset, on loopback."""
    sharded_speed(bench)
    sharded_quality(bench)
    sharded_memory(bench)

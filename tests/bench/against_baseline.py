"""The benchmark that alternates this build with another."""

import argparse
import statistics
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from harness import FAST, Bench, row, sets, table
from questions import names_of


def baseline(bench: Bench, args: argparse.Namespace) -> None:
    """Needs --baseline, the build folder of another checkout."""
    if args.baseline is None:
        sys.exit("give --baseline BUILD")
    other = replace(bench, build=args.baseline)
    fast_of_baseline = args.baseline.parent / "configs/fast.json"
    table("Beside the baseline, median of turns", "Work", "Baseline", "This build", "Times as fast")

    def compare(work: str, cost: Callable[[Bench], float], turns: int = 3) -> None:
        pairs = [(cost(other), cost(bench)) for _ in range(turns)]
        theirs, ours = (statistics.median(side) for side in zip(*pairs, strict=True))
        row(work, f"{theirs:.2f}", f"{ours:.2f}", f"{statistics.median(a / b for a, b in pairs):.2f}")

    def fast_cost(edges: Path, build: Bench) -> float:
        config = FAST if build is bench else [fast_of_baseline]
        return float(1e3 * build.train(edges, *config).result["train_seconds"])

    def step_cost(edges: Path, build: Bench) -> float:
        """Both builds take the same settings, since pairs cost more or less with others."""
        result = build.train(edges, fast_of_baseline, *sets("train.epochs=50")).result
        return float(1e9 * result["train_seconds"] / result["pairs"])

    def star_cost(leaves: int, build: Bench) -> float:
        star = bench.scratch / "star.txt"
        star.write_text("".join(f"hub {leaf}\n" for leaf in range(leaves)))
        walk = sets("walk.type=node2vec walk.p=0.25 walk.q=4 train.epochs=1 model.dim=4")
        return float(1e3 * build.train(star, *walk).result["train_seconds"])

    def question_cost(build: Bench) -> float:
        run = bench.scratch / ("our-run" if build is bench else "their-run")
        if not run.exists():
            build.train(pubmed, *FAST)
            build.run.rename(run)
        return 1e3 * build.rwne("similar", run, names_of(run)[0]).seconds

    def reference_cost(build: Bench) -> float:
        return float(build.train(pubmed, *sets("train.engine=reference train.epochs=20")).result["train_seconds"])

    for name in ("pubmed", "dblp", "blogcatalog", "ogbn-arxiv"):
        compare(f"fast on {name}, ms", partial(fast_cost, bench.graph(name)), 9)
    pubmed, arxiv, large = bench.graph("pubmed"), bench.graph("ogbn-arxiv", 170_000), bench.generated(2 * 10**6)
    compare("similar RUN NODE on pubmed, ms", question_cost, 21)
    compare("20 epochs of the reference engine on pubmed, s", reference_cost)
    compare("the same 50 epochs on pubmed, ns a pair", lambda build: step_cost(pubmed, build), 5)
    compare("the same 50 epochs on ogbn-arxiv, ns a pair", lambda build: step_cost(arxiv, build), 1)
    one_split = 'evaluate.tasks=["classify"] evaluate.repeats=1'
    bench.rwne("export", bench.run, "--format", "word2vec-binary", "--output", bench.scratch / "v.bin")
    scoring = ["evaluate", bench.scratch / "v.bin", "--labels", arxiv.with_name("labels.tsv"), *sets(one_split)]
    compare("one split of ogbn-arxiv, s", lambda build: build.rwne(*scoring).seconds, 1)
    compare("inspect of 2 million nodes, s", lambda build: build.rwne("inspect", large).seconds, 1)
    compare("node2vec on a star of 3,000, ms", lambda build: star_cost(3000, build), 1)
    compare("node2vec on a star of 30,000, ms", lambda build: star_cost(30_000, build), 1)

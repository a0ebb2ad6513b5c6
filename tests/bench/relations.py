"""The benchmark of direction and of knowledge graphs."""

import argparse
import json
import lzma
import random
import sys
from collections import defaultdict
from pathlib import Path

from against_peers import peer_python
from harness import Bench, measure, row, sets, table
from lists import by_user, read_pairs, recall
from order_log import our_lists

Triple = tuple[str, str, str]
Question = tuple[str, str, bool]  # A node, a relation, and whether it is asked in reverse.

DEPTH = 100
SAMPLED_TRIPLES = 3000
TIMES_OUR_TIME = 10


def read_triples(path: Path) -> list[Triple]:
    with lzma.open(path, "rt") as lines:
        return [(head, relation, tail) for head, relation, tail in map(str.split, list(lines)[1:])]


def from_both_ends(triples: list[Triple]) -> list[tuple[Question, str]]:
    return [pair for a, relation, b in triples for pair in (((a, relation, False), b), ((b, relation, True), a))]


def filtered_scores(
    lists: dict[Question, list[str]], asked: list[tuple[Question, str]], later: dict[Question, set[str]]
) -> list[str]:
    """MRR and Hits@10. No list has a fact of the training, and no other later fact counts against an answer."""
    ranks = []
    for question, end in asked:
        rivals = [node for node in lists.get(question, []) if node == end or node not in later[question]][:DEPTH]
        ranks += [rivals.index(end) + 1] if end in rivals else []
    return [f"{sum(1 / rank for rank in ranks) / len(asked):.3f}", f"{sum(r <= 10 for r in ranks) / len(asked):.3f}"]


def our_answers(bench: Bench, tops: dict[Question, int]) -> dict[Question, list[str]]:
    sys.path.insert(0, str(bench.build / "python"))
    import rwne

    model = rwne.load(bench.run)
    return {
        (node, relation, reverse): [name for name, _ in model.recommend(node, top, relation=relation, reverse=reverse)]
        for (node, relation, reverse), top in tops.items()
        if node in model
    }


def knowledge_graph(bench: Bench, folder: Path, with_peer: bool) -> None:
    train, valid, test = (read_triples(folder / f"{part}.tsv.xz") for part in ("train", "valid", "test"))
    later: dict[Question, set[str]] = defaultdict(set)
    for question, end in from_both_ends(valid + test):
        later[question].add(end)
    asked = from_both_ends(random.Random(1).sample(test, min(SAMPLED_TRIPLES, len(test))))
    tops = {question: DEPTH + len(later[question]) for question, _ in asked}

    ours = bench.train(folder / "train.tsv.xz", "--preset", "best", *sets("ranking.fit_at_end=true"))
    scores = filtered_scores(our_answers(bench, tops), asked, later)
    row(folder.name, "rwne `best`", *scores, f"{ours.seconds:.0f}", f"{ours.peak_gb:.2f}")

    both = bench.scratch / "later.tsv"
    both.write_text("".join("\t".join(triple) + "\n" for triple in [("head", "relation", "tail"), *valid, *test]))
    own = bench.rwne("evaluate", bench.run, "--test", both, *sets('evaluate.tasks=["link"]'), "--json").result
    for prefix, name in (("", "as `evaluate` has it"), ("no_vectors_", "without vectors"), ("popular_", "frequency")):
        row("", name, f"{own[prefix + 'mrr']:.3f}", f"{own[prefix + 'filtered_hits_at_10']:.3f}", "", "")

    python = peer_python(bench, "complex") if with_peer else None
    if python is None:
        return
    task, answers = bench.scratch / "task.json", bench.scratch / "answers.json"
    task.write_text(json.dumps({"train": train, "questions": [[*question, top] for question, top in tops.items()]}))
    peer = measure(python, Path(__file__).with_name("peer_triples.py"), task, answers, TIMES_OUR_TIME * ours.seconds)
    scores = filtered_scores(dict(zip(tops, json.loads(answers.read_text()), strict=True)), asked, later)
    name = f"PyKEEN's ComplEx, {peer.result['epochs']} epochs"
    row("", name, *scores, f"{peer.result['seconds']:.0f}", f"{peer.peak_gb:.2f}")


def relations(bench: Bench, args: argparse.Namespace) -> None:
    if bench.data is None:
        sys.exit("this part needs RWNE_DATA")
    table("Directed graphs: Recall@20 of hidden arcs", "Graph", "fast", "best")
    for folder in (bench.data / "email-eu-core", bench.data / "wiki-vote"):
        wanted, recalls = by_user(read_pairs(folder / "test.tsv")), []
        for preset in ("fast", "best"):
            bench.train(folder / "known.tsv", "--directed", "--preset", preset)
            recalls.append(f"{recall(our_lists(bench, bench.run)[0], wanted):.3f}")
        row(folder.name, *recalls)
    table("Knowledge graphs, filtered and from both ends", "Graph", "Tool", "MRR", "Hits@10", "Seconds", "Peak GB")
    for name in ("codex-s", "fb15k-237", "wn18rr"):
        knowledge_graph(bench, bench.data / name, name in args.beside_pykeen)

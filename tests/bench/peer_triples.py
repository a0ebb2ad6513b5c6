"""Trains PyKEEN's ComplEx for some seconds, and answers questions: peer_triples.py TASK ANSWERS SECONDS."""

import contextlib
import json
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import torch
from pykeen.models import ComplEx
from pykeen.training import LCWATrainingLoop
from pykeen.training.callbacks import TrainingCallback
from pykeen.triples import TriplesFactory


class OutOfTime(Exception):
    pass


class Deadline(TrainingCallback):  # type: ignore[misc]
    def __init__(self, seconds: float):
        super().__init__()
        self.end = time.perf_counter() + seconds
        self.epochs = 0

    def post_batch(self, epoch: int, batch: Any, **others: Any) -> None:
        self.epochs = epoch
        if time.perf_counter() > self.end:
            raise OutOfTime


def main() -> None:
    task, seconds = json.loads(Path(sys.argv[1]).read_text()), float(sys.argv[3])
    torch.set_num_threads(2)
    # Reverse relations and a softmax over all nodes, as in the best published runs of ComplEx.
    triples = TriplesFactory.from_labeled_triples(np.array(task["train"]), create_inverse_triples=True)
    start = {"entity_initializer": "xavier_normal_", "relation_initializer": "xavier_normal_"}
    model = ComplEx(triples_factory=triples, embedding_dim=128, loss="crossentropy", random_seed=1, **start)
    optimizer = torch.optim.Adam(model.get_grad_params(), lr=0.002)
    deadline = Deadline(seconds)
    loop = LCWATrainingLoop(
        model=model, triples_factory=triples, optimizer=optimizer, automatic_memory_optimization=False
    )
    with contextlib.suppress(OutOfTime):
        loop.train(triples, num_epochs=10**6, batch_size=512, callbacks=[deadline], use_tqdm=False)

    known = defaultdict(set)
    for head, relation, tail in task["train"]:
        known[head, relation, False].add(tail)
        known[tail, relation, True].add(head)
    answers: list[list[str]] = []
    for node, relation, reverse, top in task["questions"]:
        answers.append([])
        if node not in triples.entity_to_id:
            continue
        pair = [triples.entity_to_id[node], triples.relation_to_id[relation]]
        with torch.no_grad():
            scores = model.predict_h(torch.tensor([pair[::-1]])) if reverse else model.predict_t(torch.tensor([pair]))
        had = known[node, relation, reverse] | {node}
        best = scores[0].topk(min(top + len(had), triples.num_entities)).indices.tolist()
        answers[-1] = [name for name in map(triples.entity_id_to_label.get, best) if name not in had]
    Path(sys.argv[2]).write_text(json.dumps(answers))
    print(json.dumps({"seconds": seconds, "epochs": deadline.epochs}))


if __name__ == "__main__":
    main()

"""Helpers for tests of several ranks."""

import numpy as np

from support import DEMO_EDGES, keyed_vectors, rwne, sets

# One second moment per row keeps rounding differences small, where one per element can turn them into whole steps.
SMALL = "train.epochs=10 model.dim=12 train.batch_size=400 optimizer.second_moment=row train.threads=1"
TRAIN = ["train", "--graph", DEMO_EDGES, *sets(SMALL)]


def finish(ranks, status=0):
    outputs = [process.communicate(timeout=120) for process in ranks]
    assert [process.returncode for process in ranks] == [status] * len(ranks), outputs
    return outputs


def assert_like_one_process(run, *settings):
    alone = run.with_name("alone")
    rwne(*TRAIN, *settings, "--out", alone)
    assert np.allclose(keyed_vectors(run).vectors, keyed_vectors(alone).vectors, atol=2e-3)

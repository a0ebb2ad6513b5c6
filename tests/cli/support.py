"""Helpers for driving the program as a user does."""

import json
import os
import random
import socket
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RWNE_BUILD", ROOT / "build"))
RWNE = BUILD / "rwne"
DEMO = ROOT / "configs/demo.json"
DEMO_EDGES = ROOT / "configs/demo/edges.tsv"
DEMO_LABELS = ROOT / "configs/demo/labels.tsv"
SHOP = ROOT / "examples/shop"
SHOP_COLUMNS = ("--source", "customer", "--target", "product", "--time", "date", "--where", "quantity > 0")
# Laid over `fast`, these give that preset as release 0.1 had it.
FAST_OF_0_1 = (
    "walk.k=10 negatives.count=10 optimizer.lr=0.1 model.init_whitening=0 output.whitening=0 output.near_weight=0"
)
DATA = Path(os.environ["RWNE_DATA"]).resolve() if os.environ.get("RWNE_DATA") else None
needs_data = pytest.mark.skipif(DATA is None, reason="RWNE_DATA is not set")


def sets(settings):
    """'a=1 b=2' as --set arguments."""
    return [word for setting in settings.split() for word in ("--set", setting)]


def rwne(*arguments, status=0, **options):
    options.setdefault("text", True)
    result = subprocess.run([RWNE, *map(str, arguments)], capture_output=True, timeout=600, **options)
    assert result.returncode == status, result.stderr
    return result


def rwne_json(*arguments, **options):
    return json.loads(rwne(*arguments, "--json", **options).stdout)


def refusal(*arguments, status=2, **options):
    return rwne(*arguments, status=status, **options).stderr


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([RWNE, *map(str, arguments)], **pipes | options)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, *processes):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        for process in processes:
            assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.001)
    return found


def write_shop(path, customers=200):
    """Customer i buys from aisle i % 4, which has 15 products. Returns the purchases."""
    dice = random.Random(1)
    bought = {(f"c{i}", f"p{i % 4}-{dice.randrange(15)}") for i in range(customers) for _ in range(6)}
    path.write_text("customer,product\n" + "".join(f"{a},{b}\n" for a, b in sorted(bought)))
    return bought


def order_lines():
    """A shop's export, with guests who have no id, and with returns."""
    import pandas as pd

    dice = random.Random(1)
    rows = []
    for order in range(80):
        customer = dice.choice([None, None, *range(17850, 17862)])
        day, country = pd.Timestamp(2024, 3, 1 + order // 3, 9, order % 60), dice.choice(["Chile", "Peru", "Côte"])
        for item in dice.sample(range(25), 4):
            about = f'{item}" pan,\nred'
            rows.append((500 + order, f"85{item}A", about, dice.choice([-1, 1, 2, 6]), day, customer, country))
    names = ["InvoiceNo", "StockCode", "Description", "Quantity", "InvoiceDate", "CustomerID", "Country"]
    return pd.DataFrame(rows, columns=names)


def checkpoints(run):
    return sorted(run.glob("step-*.pt"))


def newest_step(run):
    return max((int(path.name[5:15]) for path in checkpoints(run)), default=-1)


def exported_bytes(run):
    output = run.with_suffix(".bin")
    rwne("export", run, "--format", "word2vec-binary", "--output", output)
    return output.read_bytes()


def exported_arrays(run, folder, *flags):
    """The names and the vectors."""
    import numpy as np

    rwne("export", run, "--output", folder / "v.npy", *flags)
    return (folder / "v.names.txt").read_text().splitlines(), np.load(folder / "v.npy")


def keyed_vectors(run):
    from gensim.models import KeyedVectors

    exported_bytes(run)
    return KeyedVectors.load_word2vec_format(run.with_suffix(".bin"), binary=True)


def load_torchscript(path, **options):
    # This is torch.jit.load, which the 2.16 wheel no longer offers under that name.
    from torch.jit._serialization import load

    return load(str(path), **options)

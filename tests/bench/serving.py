"""The benchmark of the server under wrk, and of the vectors that a database ranks."""

import argparse
import contextlib
import http.client
import os
import random
import re
import signal
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from harness import Bench, measure, row, sets, table
from lists import TOP, by_user, read_pairs, recall
from order_log import BEST, COLUMNS, TIMES

CONNECTIONS = 16
FILTERS = "&where=UnitPrice%3C5&exclude=85123A&show=Description"


class Served:
    def __init__(self, bench: Bench, process: "subprocess.Popen[str]"):
        assert process.stderr is not None
        self.bench = bench
        self.process = process
        self.log = process.stderr
        self.port = int(self.await_line("serving ").rsplit(":", 1)[1])

    def await_line(self, words: str) -> str:
        return next(line for line in self.log if words in line)

    def get(self, path: str) -> str:
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port)) as client:
            client.request("GET", path)
            return client.getresponse().read().decode()

    def megabytes(self) -> float:
        return float(re.findall(r"^process_resident_memory_bytes (.*)", self.get("/metrics"), re.M)[0]) / 1e6

    def load(self, paths: list[str], seconds: int) -> dict[str, Any]:
        """As many requests as it takes."""
        listed = self.bench.scratch / "paths"
        listed.write_text("\n".join(paths))
        wrk = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}", "-s", Path(__file__).with_name("requests.lua")]
        return measure(*wrk, f"http://127.0.0.1:{self.port}", "--", listed).result


@contextlib.contextmanager
def served(bench: Bench, run: Path | None = None) -> Iterator[Served]:
    command = [str(bench.build / "rwne"), "serve", str(run or bench.run), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=os.environ | {"RWNE_TOKEN": ""}) as process:
        try:
            yield Served(bench, process)
        finally:
            process.terminate()


def rate_of_command(bench: Bench, customers: list[str]) -> float:
    """Lists a second, without the time that the program takes to start."""
    output = ["--output", bench.scratch / "found.tsv"]
    start = bench.rwne("recommend", bench.run, customers[0], *output).seconds
    return len(customers) / (bench.rwne("recommend", bench.run, "--all", "--for=CustomerID", *output).seconds - start)


def rates(server: Served, customers: list[str], products: list[str], asking: list[str]) -> None:
    table("Requests on retail; the first two rows are medians of 3 turns", "Load", "A second", "Median ms", "99% ms")

    def show(name: str, result: dict[str, Any]) -> None:
        if result["refused"] or result["lost"]:
            sys.exit(f"{name}: requests failed: {result}")
        row(name, f"{result['rate']:.0f}", f"{result['median_ms']:.1f}", f"{result['p99_ms']:.1f}")

    turns = [(rate_of_command(server.bench, customers), server.load(asking, 6)) for _ in range(3)]
    full = sorted((result for _, result in turns), key=lambda result: result["rate"])[1]
    row("recommend --all", f"{statistics.median(rate for rate, _ in turns):.0f}", "", "")
    show("/v1/recommend", full)
    row("its share of that rate", f"{statistics.median(result['rate'] / rate for rate, result in turns):.2f}", "", "")
    show("with where, exclude and show", server.load([path + FILTERS for path in asking], 5))
    show("with why", server.load([path + "&why=true" for path in asking], 5))
    following = [path + "&next=true" for path in asking]
    pairs = [(server.load(following, 4), server.load(asking, 4)) for _ in range(3)]
    show("with next", sorted((result for result, _ in pairs), key=lambda result: result["rate"])[1])
    row("its share of the plain rate", f"{statistics.median(a['rate'] / b['rate'] for a, b in pairs):.2f}", "", "")
    show("/v1/similar", server.load([f"/v1/similar?among=StockCode&node={quote(name)}" for name in products], 5))


def disturbances(server: Served, asking: list[str]) -> None:
    table("Disturbed", "By", "Result")
    with ThreadPoolExecutor() as pool:
        loading = pool.submit(server.load, asking, 10)
        for _ in range(20):
            time.sleep(0.2)
            server.process.send_signal(signal.SIGHUP)
            if "reloaded" not in server.await_line("reload") or loading.done():
                sys.exit("a reload failed, or came after the load")
        result = loading.result()
    row("20 reloads at full load", f"{result['refused'] + result['lost']} of {result['requests']} requests failed")
    with contextlib.ExitStack() as stack:
        for _ in range(200):
            stack.enter_context(socket.create_connection(("127.0.0.1", server.port)))
        started = time.perf_counter()
        server.get(asking[0])
        row("200 idle connections", f"a new one has its answer in {1000 * (time.perf_counter() - started):.1f} ms")


def memory(server: Served, customers: list[str]) -> None:
    forms = ["recommend?node={}", "recommend?like=85123A&top=0&node={}", "similar?node={}", *["vector?node={}"] * 5]
    paths = [f"/v1/{form.format(quote(name))}" for name in customers for form in forms]
    paths += [f"/v1/recommend?why=true&node={quote(name)}{FILTERS}" for name in customers[::8]]
    paths += [f"/v1/recommend?node=unknown{number}" for number in range(len(customers) // 8)]
    random.Random(1).shuffle(paths)
    table("Memory over mixed requests, good and bad", "Requests", "MB")
    requests = 0
    while requests < 10**6:
        requests += server.load(paths, 20)["requests"]
        row(requests, f"{server.megabytes():.1f}")


def own_memory(bench: Bench) -> None:
    table("The server's own memory", "Run", "MB")
    bench.train(bench.generated(100), *sets("model.dim=8"))
    bench.rwne("recommend", bench.run, "0")  # The first one trains, to fit the ranking.
    with served(bench) as server:
        row("100 nodes", f"{server.megabytes():.1f}")


def inner_products(bench: Bench, folder: Path) -> None:
    table("The exported vectors of retail, ranked by themselves", "Export", "Recall@20")
    known, wanted = (by_user(read_pairs(folder / name)) for name in ("known.tsv", "test.tsv"))
    for name, flags in (("plain, by cosine", ()), ("--for recommend, by inner product", ("--for", "recommend"))):
        bench.rwne("export", bench.run, *flags, "--output", bench.scratch / "v.npy")
        vectors, names = np.load(bench.scratch / "v.npy"), (bench.scratch / "v.names.txt").read_text().splitlines()
        if not flags:
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        is_product = np.char.startswith(names, "StockCode:")
        products = np.array([name.removeprefix("StockCode:") for name in names])[is_product]
        lists = {}
        for customer in wanted:
            scores = vectors[is_product] @ vectors[names.index(f"CustomerID:{customer}")]
            scores[np.isin(products, known[customer])] = -np.inf
            lists[customer] = products[np.argsort(-scores)[:TOP]].tolist()
        row(name, f"{recall(lists, wanted):.3f}")


def serve(bench: Bench, args: argparse.Namespace) -> None:
    if bench.data is None:
        sys.exit("the part `serve` needs retail; set RWNE_DATA")
    folder = bench.data / "retail"
    ready = sets("ranking.fit_at_end=true")
    bench.train(folder / "past.csv.xz", *BEST, *COLUMNS, *TIMES, *ready, "--nodes", folder / "products.csv")
    names = (bench.run / "names.txt").read_text().splitlines()
    random.Random(1).shuffle(names)
    customers, products = ([name for name in names if name.startswith(kind)] for kind in ("CustomerID:", "StockCode:"))
    asking = [f"/v1/recommend?node={quote(name)}" for name in customers]
    with served(bench) as server:
        rates(server, customers, products, asking)
        disturbances(server, asking)
        memory(server, customers)
    inner_products(bench, folder)
    own_memory(bench)

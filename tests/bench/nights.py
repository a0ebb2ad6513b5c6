"""The benchmark of nightly updates: their recall and time beside a new run's, and the manual's script at a server."""

import http.client
import itertools
import os
import shutil
import statistics
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from harness import ROOT, Bench, row, table
from order_log import BEST, COLUMNS, TIMES, OrderLog
from serving import served

MOST_NIGHTS = 150


def train_until(bench: Bench, log: OrderLog, days_left: int) -> float:
    return bench.train(log.write("earlier.csv", log.day >= days_left), *BEST, *COLUMNS, *TIMES).seconds


def export_of(log: OrderLog, days_left: int, days: int = 1) -> Path:
    return log.write("night.csv", log.day.between(days_left, days_left + days - 1))


def median_cosine(before: Any, after: Any) -> float:
    after = after[: len(before)]
    lengths = np.linalg.norm(before, axis=1) * np.linalg.norm(after, axis=1)
    return float(np.median((before * after).sum(axis=1) / lengths))


def chain(bench: Bench, log: OrderLog, count: int, rwne: Any) -> None:
    # A new run takes longer as the log grows, so it is timed across the same days.
    afresh = statistics.mean(train_until(bench, log, count * step // 3) for step in range(4))
    run, seconds = bench.run, []
    row(f"none in {count} days", f"{log.recall_of(run):.3f}", "", "", "", "")
    cosines: dict[str, list[float]] = {"none": [], "brief": [], "full": []}
    for days_left in reversed(range(count)):
        earlier, run = run, bench.scratch / f"night-{count}-{days_left}"
        night = bench.rwne("update", earlier, export_of(log, days_left), "--out", run, "--json")
        seconds.append(night.seconds)
        cosines[night.result["update"]].append(median_cosine(rwne.load(earlier).vectors, rwne.load(run).vectors))
        shutil.rmtree(earlier)
    mean = statistics.mean(seconds)
    moved = ", ".join(f"{statistics.mean(cosines[effort]):.3f}" for effort in ("brief", "full"))
    row(
        f"{count} nightly",
        f"{log.recall_of(run):.3f}",
        f"{mean:.2f}",
        f"{mean / afresh:.2f}",
        len(cosines["full"]),
        moved,
    )


def ask_until(done: threading.Event, port: int, customers: list[str]) -> list[int]:
    """The status of each request."""
    client, statuses = http.client.HTTPConnection("127.0.0.1", port), []
    for customer, question in itertools.cycle(itertools.product(customers, ("", "&next=true"))):
        if done.wait(0.005):
            break
        client.request("GET", f"/v1/recommend?for=CustomerID&node={customer}{question}")
        response = client.getresponse()
        statuses.append(response.status)
        response.read()
    return statuses


def megabytes(folder: Path) -> float:
    return sum(file.stat().st_size for file in folder.glob("*night-*/*")) / 1e6


def under_a_server(bench: Bench, log: OrderLog) -> None:
    table(
        f"examples/nightly.sh for {MOST_NIGHTS} nights, with exports of three days",
        "Requests",
        "Failed",
        "Recall@20",
        "MB",
    )
    train_until(bench, log, MOST_NIGHTS)
    home = bench.scratch / "checkpoints"
    home.mkdir()
    (home / "current").symlink_to(bench.run.rename(home / "night-0").name)
    customers = sorted({customer for customer, _ in log.purchases(log.day >= MOST_NIGHTS)})
    environment = os.environ | {"PATH": f"{bench.build}:{os.environ['PATH']}"}
    done, sizes = threading.Event(), []
    with served(bench, home / "current") as server, ThreadPoolExecutor() as pool:
        asking = pool.submit(ask_until, done, server.port, customers)
        pool.submit(server.log.read)
        script = [str(ROOT / "examples/nightly.sh"), str(server.process.pid), f"http://localhost:{server.port}"]
        try:
            for days_left in reversed(range(MOST_NIGHTS)):
                night = [*script, str(export_of(log, days_left, 3))]
                subprocess.run(night, cwd=bench.scratch, env=environment, check=True, capture_output=True)
                sizes.append(megabytes(home))
        finally:
            done.set()
            statuses = asking.result()
            server.process.terminate()
    failed = sum(status != 200 for status in statuses)
    row(len(statuses), failed, f"{log.recall_of(home / 'current'):.3f}", f"{min(sizes):.0f} to {max(sizes):.0f}")


def nights(bench: Bench, log: OrderLog, rwne: Any) -> None:
    columns = ("Updates", "Recall@20", "Seconds each", "÷ afresh", "Full ones", "Cosine over a brief, a full one")
    table("Adding the last days of retail", *columns)
    seconds = train_until(bench, log, 0)
    row("afresh", f"{log.recall_of(bench.run):.3f}", f"{seconds:.2f}", "", "", "")
    for count in (30, MOST_NIGHTS):
        chain(bench, log, count, rwne)
    under_a_server(bench, log)

"""The benchmark of reading tables. Each time is that of a whole `rwne inspect`, which starts by loading LibTorch."""

import argparse
import multiprocessing
import statistics
from dataclasses import replace
from pathlib import Path

from harness import Bench, row, table

CHOICE = ["--source", "CustomerID", "--target", "StockCode", "--where", "Quantity > 0", "--json"]


def write_copies(log: Path, copies: int, stem: Path) -> None:
    """Each copy has customers of its own."""
    import pandas

    once = pandas.read_csv(log, dtype={"InvoiceNo": str}, parse_dates=["InvoiceDate"])
    rows = pandas.concat([once.assign(CustomerID=once.CustomerID + 10**5 * copy) for copy in range(copies)])
    rows.to_csv(stem.with_suffix(".csv"), index=False)
    rows.to_parquet(stem.with_suffix(".parquet"), index=False)


def order_log(bench: Bench, log: Path) -> None:
    table("Reading the retail log, best of three", "Format", "Copies", "Edges", "Seconds", "Peak GB")
    for copies in (1, 10):
        # A child inherits this process's peak of memory, so the large table is made in another.
        writer = multiprocessing.Process(target=write_copies, args=(log, copies, bench.scratch / "log"))
        writer.start()
        writer.join()
        for ending in ("csv", "parquet"):
            turns = [bench.rwne("inspect", bench.scratch / f"log.{ending}", *CHOICE) for _ in range(3)]
            best = min(turns, key=lambda turn: turn.seconds)
            row(ending, copies, f"{best.result['edges']:,}", f"{best.seconds:.1f}", f"{best.peak_gb:.2f}")


def plain_lists(bench: Bench, other: Bench) -> None:
    table(
        "Plain edge lists of 2 million nodes, median of turns", "Ids", "Baseline, s", "This build, s", "Times as fast"
    )
    numbers, names = bench.generated(2 * 10**6), bench.scratch / "names.csv"
    with numbers.open() as lines, names.open("w") as named:
        named.writelines("n" + line.replace("\t", ",n") for line in lines)
    for ids, edges in (("numbers", numbers), ("names", names)):
        pairs = [(other.rwne("inspect", edges).seconds, bench.rwne("inspect", edges).seconds) for _ in range(9)]
        theirs, ours = (statistics.median(side) for side in zip(*pairs, strict=True))
        row(ids, f"{theirs:.2f}", f"{ours:.2f}", f"{statistics.median(a / b for a, b in pairs):.2f}")


def reading(bench: Bench, args: argparse.Namespace) -> None:
    """The first table needs the retail log in RWNE_DATA, and the second --baseline."""
    if bench.data and (bench.data / "retail/past.csv.xz").exists():
        order_log(bench, bench.data / "retail/past.csv.xz")
    if args.baseline is not None:
        plain_lists(bench, replace(bench, build=args.baseline))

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


def order_log(bench: Bench, log: Path, other: Bench | None) -> None:
    columns = "Format", "Copies", "Edges", "Seconds", "Peak GB", "Times as fast as the baseline"
    table("Reading the retail log, best of three turns", *columns)
    for copies in (1, 10):
        # A child inherits this process's peak of memory, so the large table is made in another.
        writer = multiprocessing.Process(target=write_copies, args=(log, copies, bench.scratch / "log"))
        writer.start()
        writer.join()
        for ending, flags in (("csv", []), ("csv", ["--time", "InvoiceDate"]), ("parquet", [])):
            command = "inspect", bench.scratch / f"log.{ending}", *CHOICE, *flags
            turns = [(bench.rwne(*command), other.rwne(*command).seconds if other else 0) for _ in range(3)]
            best = min((ours for ours, _ in turns), key=lambda turn: turn.seconds)
            ratio = f"{min(theirs for _, theirs in turns) / best.seconds:.2f}" if other else ""
            name = f"{ending} with times" if flags else ending
            row(name, copies, f"{best.result['edges']:,}", f"{best.seconds:.1f}", f"{best.peak_gb:.2f}", ratio)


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
    other = None if args.baseline is None else replace(bench, build=args.baseline)
    if bench.data and (bench.data / "retail/past.csv.xz").exists():
        order_log(bench, bench.data / "retail/past.csv.xz", other)
    if other:
        plain_lists(bench, other)

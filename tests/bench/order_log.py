"""The order log that several benchmarks train on."""

from pathlib import Path
from typing import Any

from harness import Bench
from lists import TOP, Lists, Pairs, by_user, read_pairs, recall

BEST = ("--preset", "best")
COLUMNS = ("--source", "CustomerID", "--target", "StockCode", "--where", "Quantity > 0")
TIMES = ("--time", "InvoiceDate")


def our_lists(bench: Bench, run: Path, kind: str | None = None) -> tuple[Lists, float]:
    found = bench.scratch / "found.tsv"
    askers = ["--all", "--for", kind] if kind else ["--all"]
    asking = bench.rwne("recommend", run, *askers, "--plain-ids", "--top", TOP, "--output", found)
    return by_user(read_pairs(found)[1:]), asking.seconds


class OrderLog:
    """The UCI Online Retail log up to a date, and what its customers bought for the first time after it."""

    def __init__(self, bench: Bench, folder: Path):
        import pandas

        self.bench = bench
        self.folder = folder
        self.rows = pandas.read_csv(folder / "past.csv.xz", dtype=str)
        times = pandas.to_datetime(self.rows["InvoiceDate"])
        self.age = (times.max() - times) / pandas.Timedelta(days=1)
        self.day = (times.max().normalize() - times.dt.normalize()).dt.days  # Counted back from the last.
        self.wanted = by_user(read_pairs(folder / "test.tsv"))

    def purchases(self, chosen: Any = slice(None)) -> Pairs:
        rows = self.rows[chosen].dropna(subset="CustomerID")
        rows = rows[rows["Quantity"].astype(float) > 0]
        return list(dict.fromkeys(zip(rows["CustomerID"].str.removesuffix(".0"), rows["StockCode"], strict=True)))

    def write(self, name: str, chosen: Any = slice(None)) -> Path:
        self.rows[chosen].to_csv(self.bench.scratch / name, index=False)
        return self.bench.scratch / name

    def write_pairs(self, name: str, pairs: Pairs) -> Path:
        (self.bench.scratch / name).write_text("".join(f"{user}\t{item}\n" for user, item in pairs))
        return self.bench.scratch / name

    def recall_of(self, run: Path) -> float:
        return recall(our_lists(self.bench, run, "CustomerID")[0], self.wanted)

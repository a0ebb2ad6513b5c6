import os
import subprocess

import pytest

from support import DATA, DEMO, RWNE, SHOP, SHOP_COLUMNS, free_port, rwne


@pytest.fixture(scope="session")
def demo_run(tmp_path_factory):
    """A finished run of the demo. Tests must not change it."""
    run = tmp_path_factory.mktemp("demo") / "run"
    rwne("train", DEMO, "--out", run)
    return run


@pytest.fixture(scope="session")
def shop_run(tmp_path_factory):
    """A finished run of the example shop's orders, with their times and products. Tests must not change it."""
    run = tmp_path_factory.mktemp("shop") / "run"
    flags = ["--nodes", SHOP / "products.csv", "--preset=best", "--set=ranking.fit_at_end=true"]
    rwne("train", SHOP / "orders.csv", *SHOP_COLUMNS, *flags, "--out", run)
    return run


@pytest.fixture(scope="session")
def retail_run(tmp_path_factory):
    """The same for the real order log, for tests that need the data."""
    run, retail = tmp_path_factory.mktemp("retail") / "run", DATA / "retail"
    columns = ["--source=CustomerID", "--target=StockCode", "--where=Quantity > 0", "--time=InvoiceDate"]
    rwne("train", retail / "past.csv.xz", *columns, "--nodes", retail / "products.csv", "--preset=best", "--out", run)
    return run


@pytest.fixture
def launch():
    port, started = free_port(), []

    def start_ranks(commands, size=None, master="127.0.0.1", variables=()):
        """A command is the arguments of rwne, unless it starts with another program. `variables` are by rank."""
        group = {"WORLD_SIZE": str(size or len(commands)), "MASTER_ADDR": master, "MASTER_PORT": str(port)}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        for rank, command in enumerate(commands):
            words = command if command[0] in ("ip", "unshare") else [RWNE, *command]
            own = {"RANK": str(rank)} | (variables[rank] if variables else {})
            started.append(subprocess.Popen(map(str, words), env=os.environ | group | own, **pipes))
        return started[-len(commands) :]

    yield start_ranks
    for process in started:
        process.kill()
        process.wait()

import pytest

from support import DATA, DEMO, SHOP, SHOP_COLUMNS, rwne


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
    rwne("train", SHOP / "orders.csv", *SHOP_COLUMNS, "--nodes", SHOP / "products.csv", "--preset=best", "--out", run)
    return run


@pytest.fixture(scope="session")
def retail_run(tmp_path_factory):
    """The same for the real order log, for tests that need the data."""
    run, retail = tmp_path_factory.mktemp("retail") / "run", DATA / "retail"
    columns = ["--source=CustomerID", "--target=StockCode", "--where=Quantity > 0", "--time=InvoiceDate"]
    rwne("train", retail / "past.csv.xz", *columns, "--nodes", retail / "products.csv", "--preset=best", "--out", run)
    return run

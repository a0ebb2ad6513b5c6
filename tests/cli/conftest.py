import pytest

from support import DEMO, SHOP, SHOP_COLUMNS, rwne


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

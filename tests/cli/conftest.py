import pytest

from support import DEMO, rwne


@pytest.fixture(scope="session")
def demo_run(tmp_path_factory):
    """A finished run of the demo. Tests must not change it."""
    run = tmp_path_factory.mktemp("demo") / "run"
    rwne("train", DEMO, "--out", run)
    return run

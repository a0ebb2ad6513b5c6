import doctest
import inspect

import pytest
import rwne


def public_objects():
    for name in [*rwne.__all__, "RWNE"]:
        value = getattr(rwne, name)
        if callable(value):
            yield name, value
        if inspect.isclass(value):
            yield from ((f"{name}.{key}", member) for key, member in vars(value).items() if not key.startswith("_"))


PUBLIC = {"rwne": rwne, **dict(public_objects())}


def run_examples(name, variables):
    examples = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), variables, name, None, 0)
    failed, tried = doctest.DocTestRunner(verbose=False).run(examples, clear_globs=False)
    assert tried > 0 and failed == 0
    return examples.globs


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables = {"rwne": rwne}
    if name.startswith(("Model.", "Classification")):
        variables = run_examples("Model", variables)
    run_examples(name, variables)

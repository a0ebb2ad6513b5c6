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
            own = (vars(base) for base in value.__mro__ if base.__module__.startswith("rwne"))
            members = {key: member for members in own for key, member in members.items() if key != "columns"}
            shown = (key for key in members if not key.startswith("_") or key in ("__getitem__", "__getstate__"))
            yield from ((f"{name}.{key}", members[key]) for key in shown if name != "RWNE" or key != "__getstate__")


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
    if name.startswith(("Model.", "Classification", "Clusters", "Predictions")):
        variables = run_examples("Model", variables)
    run_examples(name, variables)

import doctest
import inspect

import protosolve


def test_the_examples_in_docstrings_and_the_manual_hold(root, monkeypatch):
    monkeypatch.chdir(root)
    manual = (root / "docs" / "python.md").read_text("utf-8").replace("```", "")
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for text in (manual, protosolve.__doc__, protosolve.Expr.__doc__):
        test = doctest.DocTestParser().get_doctest(text, {"Expr": protosolve.Expr}, "", None, 0)
        failed, attempted = runner.run(test)
        assert attempted
        assert not failed


def test_everything_public_has_a_docstring():
    classes = filter(inspect.isclass, (getattr(protosolve, name) for name in protosolve.__all__))
    members = [each for cls in classes for each in [(cls.__name__, cls), *inspect.getmembers(cls)]]
    public = [each for each in members if each[0][0] != "_" and each[0] not in dir(Exception)]
    assert [name for name, member in public if not member.__doc__] == []

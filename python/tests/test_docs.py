"""The docstrings, the manual's Python and the notebooks all run."""

import doctest
import importlib
import inspect
import pkgutil

import nbformat
import pytest
from nbclient import NotebookClient

import banc


def test_examples_in_docstrings():
    modules = [importlib.import_module(f"banc.{found.name}") for found in pkgutil.iter_modules(banc.__path__)]
    results = [doctest.testmod(module) for module in [banc, *modules]]
    results.append(doctest.DocTestRunner().run(doctest.DocTestFinder().find(banc.ModelError, globs={})[0]))
    assert sum(result.failed for result in results) == 0 and sum(result.attempted for result in results) > 40


def test_everything_public_has_a_docstring():
    for name in banc.__all__:
        item = getattr(banc, name)
        assert item.__doc__, name
        for own, member in vars(item).items():
            if not own.startswith("_") and (inspect.isfunction(member) or isinstance(member, property)):
                assert member.__doc__, f"{name}.{own}"


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/maboss.md"])
def test_examples_in_the_manual(project, page, monkeypatch, tmp_path):
    (tmp_path / "examples").symlink_to(project / "examples")
    monkeypatch.chdir(tmp_path)
    text = (project / page).read_text(encoding="utf-8").replace("\n```", "\n\n```")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS).run(examples)
    assert result.attempted > 0 and result.failed == 0


@pytest.mark.parametrize(("name", "figure"), [("fate", "treated.svg"), ("cohort", "cohort.svg")])
def test_a_notebook_gives_the_outputs_that_it_holds(project, tmp_path, name, figure):
    def outputs(notebook):
        return [[output.get("data") for output in cell.get("outputs", [])] for cell in notebook.cells]

    stored = nbformat.read(project / f"examples/{name}.ipynb", as_version=4)
    for file in ("fate.ban", "apoptosis.bnd", "apoptosis.cfg", "patients.csv"):
        (tmp_path / file).symlink_to(project / "examples" / file)
    again = nbformat.from_dict(stored)
    expected = outputs(stored)
    NotebookClient(again, resources={"metadata": {"path": tmp_path}}).execute()
    # pandas lays its tables out as it likes.
    shown = [
        (old, new)
        for old, new in zip(expected, outputs(again), strict=True)
        if not any("dataframe" in data.get("text/html", "") for data in old)
    ]
    assert all(old == new for old, new in shown) and sum(bool(old) for old, _ in shown) >= 5
    assert (tmp_path / figure).read_text().startswith("<svg")


def test_the_packages_have_one_version(project):
    assert f'version = "{banc.__version__}"' in (project / "Cargo.toml").read_text().splitlines()[:4]
    assert f"Version: {banc.__version__}" in (project / "r/DESCRIPTION").read_text().splitlines()

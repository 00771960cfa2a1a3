"""Every Python example in the docs and the docstrings runs, and what the docs point to exists."""

import doctest
import re

import pytest

import rm_openspiel as rm
from tests.oracles import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"```python\n(.*?)```", text_of(page), re.DOTALL)


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(compile("\n".join(examples(page)), page.name, "exec"), {"__name__": "example"})


@pytest.mark.parametrize("name", rm.__all__)
def test_public_name_has_an_example(name):
    assert doctest.DocTestParser().get_examples(getattr(rm, name).__doc__ or "")


@pytest.mark.parametrize("name", rm.__all__)
def test_docstring_examples_run(name, tmp_path, monkeypatch):
    """Those of a class's members too. Each starts with no names, as it would for a reader."""
    monkeypatch.chdir(tmp_path)
    runner, report = doctest.DocTestRunner(verbose=False), []
    for test in doctest.DocTestFinder().find(getattr(rm, name), name, globs={}):
        runner.run(test, out=report.append)
    assert not runner.failures, "".join(report)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_source_paths_exist(page):
    paths = re.findall(r"`((?:\w+/)+\w+\.py)`", text_of(page))
    folders = ROOT, ROOT / "rm_openspiel"
    assert [path for path in paths if not any((f / path).exists() for f in folders)] == []

import doctest
import re
import shlex
from pathlib import Path

import pytest

from spacefactor.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, pages=PAGES):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [block for page in pages for block in pattern.findall(page.read_text())]


COMMANDS = [
    tuple(example.split("\n", 1))
    for block in blocks("console")
    for example in re.split(r"^\$ spacefactor ", block, flags=re.MULTILINE)[1:]
]


@pytest.mark.parametrize(("line", "shown"), COMMANDS, ids=[line for line, _ in COMMANDS])
def test_commands_print_what_the_page_shows(line, shown, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(line)) in ((3,) if shown.startswith("undecided") else (0, 1))
    printed = capsys.readouterr().out
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", [p for p in PAGES if blocks("pycon", [p])], ids=lambda p: p.name)
def test_python_examples(page):
    """Those of a page run one after another."""
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks("pycon", [page])), {}, "page", None, 0
    )
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted > 0 == result.failed


def test_the_readmes_first_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = blocks("sh")[0].splitlines()[0].partition("bin/spacefactor ")[2]
    assert main(line.split()) == 0
    assert "1.355481637309998100160863" in (tmp_path / "dolph.html").read_text(encoding="utf-8")


def test_links_lead_somewhere():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"\]\(([^#)]+)", page.read_text())
    ]
    assert {page.parent / link for page, link in links} >= set(PAGES[1:])
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_links_to_headings_lead_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}

    links = [
        (page.parent / file if file else page, anchor)
        for page in PAGES
        for file, anchor in re.findall(r"\]\(([^#)\s]*)#([^)]+)\)", page.read_text())
    ]
    assert links
    assert [(page, anchor) for page, anchor in links if anchor not in anchors(page)] == []

import base64
import html
import re
import shlex
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import sympy as sp
from scipy.signal.windows import chebwin

from spacefactor import checks, numeric
from spacefactor.cli import main
from spacefactor.core.catalogue.entries import METHODS
from spacefactor.derivations import AccuracyWarning, InputError, derive, listing
from spacefactor.formats import render, report
from spacefactor.formats.html import contents, mathml
from spacefactor.formats.html.pictures import figures, pictures
from spacefactor.formats.plots.figures import for_page

HOSTILE = '<script>alert(1)</script> "$\\frac$" &amp; é'
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")


def tree(page):
    """Strictly: every tag must close."""
    closed = re.sub(r"<(meta|link|img|wbr)\b([^>]*)>", r"<\1\2/>", page)
    return ElementTree.fromstring(closed.removeprefix("<!DOCTYPE html>"))


def words(node):
    return "".join(node.itertext())


def column(page, name):
    for table in tree(page).iter("table"):
        heads = [words(head) for head in table.iter("th")]
        if name in heads:
            return [words(row[heads.index(name)]) for row in table.find("tbody") if len(row) > 1]
    raise KeyError(name)


def assert_stands_alone(page):
    root = tree(page)
    links = [node.get(key) for node in root.iter() for key in ("src", "href") if node.get(key)]
    assert all(link.startswith(("data:", "#")) for link in links)
    assert {link[1:] for link in links if link[0] == "#"} <= {n.get("id") for n in root.iter()}
    assert not re.search(r"<script|url\(|@import", page)
    assert not any("\\" in words(formula) for formula in root.iter("math"))


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr("spacefactor.formats.html.pictures.pictures", lambda result: [])


@pytest.fixture(scope="module")
def dolph():
    return report("dolph", elements=14, sidelobe_db=50, digits=40)


def test_a_report_holds_every_part(dolph):
    root = tree(dolph.html)
    assert_stands_alone(dolph.html)
    assert dolph.verdict == "pass"
    weights = column(dolph.html, "weight")
    assert list(map(float, weights)) == pytest.approx(chebwin(14, 50), rel=1e-12)
    assert len(weights[0]) == len("0.") + 1 + 40
    assert column(dolph.html, "symbol") == ["\N{GREEK SMALL LETTER ALPHA}", "c"]
    assert set(column(dolph.html, "verdict")) == {"pass"}
    assert "40" in column(dolph.html, "required")
    assert len(root.findall(".//ol/li")) == len(derive("dolph", elements=14, sidelobe_db=50).steps)
    images = [base64.b64decode(image.get("src").split(",")[1]) for image in root.iter("img")]
    assert [ElementTree.fromstring(image).tag[-3:] for image in images] == ["svg"] * 5


def test_the_page_gives_the_command_that_makes_it_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = report("superdirective", positions=iter([0, 0.25]), scan_deg=-20, normalize="edge").html
    assert main(shlex.split(words(tree(page).find(".//pre")))[1:]) == 0
    assert (tmp_path / "superdirective.html").read_text() == page


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_a_report(method, no_pictures, monkeypatch):
    # Other tests run each method's check, and draw its pattern.
    passed = checks.CheckReport(method, {}, (checks.Finding("any", 30, 30),), ())
    monkeypatch.setattr(contents, "check", lambda *_, **__: passed)
    page = report(method, **METHODS[method].example).html
    assert_stands_alone(page)
    assert tree(page).find(".//ol/li//math") is not None
    assert len(column(page, "weight")) > 1


def test_what_is_refused_for_its_size_is_said(no_pictures):
    made = report("dolph", elements=2001, sidelobe_db=40)
    text = words(tree(made.html))
    assert made.verdict == "unchecked"
    assert len(column(made.html, "weight")) == 2001
    for refusal in ("too many to write out", "too many for exact", "too many to check"):
        assert f"2001 is {refusal}" in text
    assert "general derivation" in text
    assert tree(made.html).find(".//ol/li") is not None


def test_a_long_array_gets_the_general_derivation_and_a_close_view(no_pictures):
    assert "derive gives this array" in report("uniform", elements=21).html
    closer = dict(pictures(numeric.uniform(201, scan_deg=30)))["Near the beam"]
    with for_page():
        assert closer().get_xlim() == pytest.approx((-0.15, 0.15))


def test_a_warning_is_on_the_page(no_pictures):
    with pytest.warns(AccuracyWarning, match="rounded to 3 digits"):
        page = report("dolph", elements=5, sidelobe_db=90, digits=3).html
    assert "Warning: rounded to 3 digits" in page


def test_no_solution_and_a_failed_check_exit_1(capsys, monkeypatch, no_pictures):
    assert main(["report", "willey", "--elements", "8", "--source", "uniform"]) == 1
    assert "No array meets this request" in capsys.readouterr().out
    failed = checks.CheckReport("uniform", {}, (checks.Finding("any", 3, 30),), ())
    monkeypatch.setattr(contents, "check", lambda *_, **__: failed)
    assert main(["report", "uniform", "--elements", "2"]) == 1
    assert column(capsys.readouterr().out, "verdict") == ["fail"]


def test_bad_input_writes_nothing(tmp_path):
    with pytest.raises(InputError, match=r"^output: .* no web page"):
        report("uniform", elements=2, output=tmp_path / "a.pdf")
    with pytest.raises(InputError, match=r"^elements:"):
        report("uniform", elements=0, output=tmp_path / "a.html")
    assert not list(tmp_path.iterdir())


def hostile(count):
    raise ValueError(HOSTILE)


@pytest.mark.parametrize(
    ("make", "images"),
    [
        (listing, 0),
        (lambda: derive("scanning"), 0),
        (lambda: checks.check("uniform", elements=2), 0),
        (lambda: checks.verify("sin(x) = x", where="x: real 0..2"), 0),
        (lambda: checks.validate(hostile, "uniform", elements="2,3"), 1),
        (lambda: numeric.table("uniform", elements="2:4", show="directivity,weights"), 1),
        (lambda: numeric.planar(numeric.binomial(3), exact=True), 4),
        (lambda: numeric.compare(8, "uniform", methods="gauss-legendre"), 1),
    ],
)
def test_any_result_is_a_page(make, images):
    page = render(make(), "html")
    assert_stands_alone(page)
    assert len(tree(page).findall(".//img")) == images


def test_users_text_stays_text(no_pictures):
    page = render(checks.validate(hostile, "uniform", elements=2), "html")
    assert HOSTILE in words(tree(page))
    assert tree(page).find(".//script") is None


def test_a_picture_that_cannot_be_drawn_gives_its_reason():
    array = numeric.uniform(300, spacing=100)
    page = figures(array)
    assert page.count("too many lobes to draw") == len(pictures(array)) - 1 == 3


def test_breaking_a_formula_keeps_its_signs_and_brackets():
    x = sp.Symbol("x")
    inside = sp.chebyshevt(21, x)
    pieces = mathml.expression(sp.Mul(-sp.pi, inside, evaluate=False)).split("<wbr>")
    text = "".join(words(ElementTree.fromstring(piece)) for piece in pieces)
    expected = str(inside).replace("*", "").replace(" ", "")
    assert text.replace("\N{MINUS SIGN}", "-") == f"-\N{GREEK SMALL LETTER PI}({expected})"
    assert len(pieces) >= 11


def test_a_notebook_gets_short_tables(dolph):
    shown = numeric.uniform(1000)._repr_html_()
    assert column(shown, "index") == list(map(str, [*range(20), *range(980, 1000)]))
    assert "960 rows are left out" in shown
    table = numeric.table("binomial", elements=3, normalize="edge", show="weights", exact=True)
    assert "<math" in numeric.duhamel(3, 20, exact=True)._repr_html_()
    assert column(table._repr_html_(), "weights") == ["1, 2, 1"]
    assert "give digits" in numeric.binomial(2000, normalize="edge")._repr_html_()
    assert "$$" in derive("scanning")._repr_markdown_()
    assert html.unescape(re.search(r'srcdoc="(.*)"', dolph._repr_html_(), re.S)[1]) == dolph.html


@pytest.mark.skipif(not BROWSER, reason="needs chromium")
def test_nothing_runs_off_a_narrow_screen(dolph, tmp_path):
    probe = "onload = () => parent.postMessage(document.documentElement.scrollWidth, '*')"
    (tmp_path / "page.html").write_text(f"{dolph.html}<script>{probe}</script>")
    (tmp_path / "frame.html").write_text(
        "<script>onmessage = event => document.title = event.data</script>"
        '<iframe width="360" src="page.html"></iframe>'
    )
    flags = ["--headless", "--no-sandbox", "--virtual-time-budget=5000", "--dump-dom"]
    offline = ["--disable-background-networking", f"--user-data-dir={tmp_path / 'profile'}"]
    command = [BROWSER, *flags, *offline, (tmp_path / "frame.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert 300 < int(re.search(r"<title>(\d+)", shown)[1]) <= 360

"""The pieces of a page, and its style. Every text passes through `escape`, and so stays text.

Colours lean on the text's own, so a dark notebook or screen needs no more.
"""

import html
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from numbers import Number

from ...core.aliases import Big
from ...derivations.derivation import Derivation, settings
from ..text import cells
from ..text.pages import Grid

SHARED = """
.spacefactor .scroll { overflow: auto; margin: 1em 0; width: fit-content; max-width: 100%; }
.spacefactor .tall { max-height: min(40em, 80vh); margin-bottom: 0; }
.spacefactor ::-webkit-scrollbar { width: 8px; height: 8px; background: #8882; }
.spacefactor ::-webkit-scrollbar-thumb { background: #888a; border-radius: 4px; }
.spacefactor table { border-collapse: separate; border-spacing: 0; margin: 0;
  font-variant-numeric: tabular-nums; }
.spacefactor th, .spacefactor td { padding: .25em .7em; text-align: left; vertical-align: baseline;
  border-bottom: 1px solid #8883; }
.spacefactor th { border-bottom-color: #888; vertical-align: bottom; }
.spacefactor td.word { white-space: nowrap; }
.spacefactor td.number { white-space: nowrap; font-family: ui-monospace, Menlo, Consolas, monospace;
  font-size: .92em; }
.spacefactor td.long { min-width: min(24em, 60vw); overflow-wrap: anywhere; white-space: normal; }
.spacefactor .yes { color: #1a8a42; font-weight: 600; }
.spacefactor .no { color: #d92d20; font-weight: 600; }
.spacefactor .open { color: #b86e00; font-weight: 600; }
.spacefactor .aside { opacity: .75; font-size: .92em; }
.spacefactor math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math;
  font-size: 1.12em; margin: .2em 0; }
.spacefactor mtd[columnalign="left"] { text-align: left; }
"""
DOCUMENT = """
:root { color-scheme: light dark; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 76em; margin: 0 auto; padding: 1em;
  overflow-wrap: break-word; }
h1 { font-size: 1.6em; line-height: 1.25; margin: .5em 0 .3em; }
h2 { font-size: 1.25em; margin: 1.8em 0 .5em; border-bottom: 1px solid #8886; }
nav { display: flex; flex-wrap: wrap; gap: .2em 1.2em; margin: 1em 0; }
th { position: sticky; top: 0; background: Canvas; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; background: #8882; padding: .6em .8em; }
footer { margin: 3em 0 1em; }
.note { border-left: 3px solid #b86e00; padding-left: .8em; }
.figures { display: grid; gap: 1.2em; margin: 1em 0; align-items: start;
  grid-template-columns: repeat(auto-fill, minmax(min(28em, 100%), 1fr)); }
figure { margin: 0; break-inside: avoid; }
figure img { width: 100%; height: auto; background: #fff; }
figcaption { font-weight: 600; }
.steps { padding-left: 2em; }
.steps li { margin: 1em 0; break-inside: avoid; }
.relation { overflow-x: auto; overflow-y: hidden; padding: .4em 0 .4em 1.5em; text-indent: -1em; }
.relation math { text-indent: 0; }
@media (max-width: 30em) {
  body { font-size: 14px; padding: .7em; }
  body.spacefactor td.word { white-space: normal; }
  body.spacefactor th, body.spacefactor td { padding: .25em .4em; }
}
@media print { .spacefactor .scroll { max-height: none; overflow: visible; } }
"""
MOST_ROWS = 10_000
_LONGEST_UNWRAPPED = 44
_MOST_UNWRAPPED_HEADINGS = 6
_MOST_UNSCROLLED_ROWS = 24
_TONES = {
    **dict.fromkeys(("pass", "confirmed", "proved", "holds"), "yes"),
    **dict.fromkeys(("fail", "differs", "refuted"), "no"),
    **dict.fromkeys(("undecided", "not-reproducible"), "open"),
}


def escape(text: object) -> str:
    printable = (c if c.isprintable() else " " if c.isspace() else "?" for c in str(text))
    return html.escape("".join(printable))


def paragraph(text: object, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if kind else f"<p>{escape(text)}</p>"


def verdict(word: str) -> str:
    return f'<span class="{_TONES.get(word, "open")}">{escape(word)}</span>'


def _is_number(value: Big) -> bool:
    if cells.is_exact(value):
        return bool(value.is_Rational)
    is_mpmath = hasattr(value, "_mpf_") or hasattr(value, "_mpc_")
    return isinstance(value, Number | cells.Typed) or is_mpmath


def _content(value: Big) -> str:
    if isinstance(value, list):
        return cells.joined(value, _content)
    if cells.is_exact(value) and not value.is_Rational:
        from .mathml import expression

        return expression(value)
    text = cells.short_text(value)
    return verdict(text) if text in _TONES else escape(text)


def _cell(value: Big) -> str:
    content = _content(value)
    length = len(value if isinstance(value, str) else content)
    kinds = ["number"] if _is_number(value) else []
    if length > _LONGEST_UNWRAPPED:
        kinds.append("long")
    if isinstance(value, str) and " " not in value and not kinds:
        kinds = ["word"]
    if cells.is_exact(value) and content.count("<wbr>") < 2 and not value.is_Rational:
        kinds = []
    return f'<td class="{" ".join(kinds)}">{content}</td>' if kinds else f"<td>{content}</td>"


def _heading(name: str, columns: int) -> str:
    text = escape(name)
    if columns <= _MOST_UNWRAPPED_HEADINGS:
        return f"<th>{text}</th>"
    return f'<th title="{text}">{text.replace("_", "_<wbr>")}</th>'


def table(grid: Grid, most_rows: int = MOST_ROWS) -> str:
    """It scrolls under its heading. Past `most_rows`, the middle is left out."""
    left_out, half = len(grid.rows) - most_rows, most_rows // 2
    rows = [*grid.rows[:half], *grid.rows[-half:]] if left_out > 0 else grid.rows
    heads = "".join(_heading(name, len(grid.columns)) for name in grid.columns)
    lines = [f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows]
    if left_out > 0:
        gap = f"{left_out} rows are left out here; CSV and JSON hold all."
        lines.insert(half, f'<tr><td class="aside" colspan="{len(grid.columns)}">{gap}</td></tr>')
    body = "\n".join(lines)
    is_tall = len(rows) > _MOST_UNSCROLLED_ROWS
    count = paragraph(f"{len(grid.rows)} rows; the table scrolls.", "aside") if is_tall else ""
    kind = "scroll tall" if is_tall else "scroll"
    return (
        f'<div class="{kind}" tabindex="0"><table><thead><tr>{heads}</tr></thead>\n'
        f"<tbody>\n{body}\n</tbody></table></div>{count}"
    )


def steps(derivation: Derivation) -> str:
    from .mathml import equation

    worked_for = f"For {settings(derivation.parameters)}. " if derivation.parameters else ""
    items = [
        f'<li>{escape(step.reason)} <span class="aside">({escape(step.standing)})</span>\n'
        f'<div class="relation">{equation(step.relation.lhs, step.relation.rhs, step.value)}</div>'
        "</li>"
        for step in derivation.steps
    ]
    preamble = paragraph(f"{worked_for}Source: {derivation.source}.")
    return "\n".join([preamble, '<ol class="steps">', *items, "</ol>"])


def sections(parts: Sequence[tuple[str, Iterable[str]]]) -> list[str]:
    """Headed parts, after a row of links to them."""
    links = "".join(f'<a href="#{name.lower()}">{name}</a>' for name, _ in parts)
    blocks = [f"<nav>{links}</nav>"]
    for name, content in parts:
        blocks += [f'<h2 id="{name.lower()}">{name}</h2>', *content]
    return blocks


def document(title: str, blocks: Iterable[str]) -> str:
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        '<head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>",
        '<link rel="icon" href="data:,">',
        f"<style>{DOCUMENT}{SHARED}</style></head>",
        '<body class="spacefactor">',
        *filter(None, blocks),
        f'<footer class="aside">Made by spacefactor {escape(version("spacefactor"))}.</footer>',
        "</body></html>",
    ]
    # In ASCII, it survives any terminal or redirection.
    return "\n".join(lines).encode("ascii", "xmlcharrefreplace").decode()

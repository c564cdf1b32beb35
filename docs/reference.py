"""Write reference.md from the catalogue: `python docs/reference.py`. A test keeps it current."""

import shlex
from collections import Counter
from pathlib import Path

from spacefactor.core.catalogue.entries import ALL_METRICS, LISTS, METHODS, TAPER_FIGURES, TOPICS
from spacefactor.core.catalogue.options import OPTIONS
from spacefactor.core.catalogue.parameters import plain_values

PAGE = Path(__file__).with_suffix(".md")
SHARED_BY = 4


def flag(name):
    return "--" + name.replace("_", "-")


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(c.replace("|", r"\|") for c in line) + " |" for line in lines
    )


def parameter_table(parameters):
    def default(parameter):
        if parameter.default is None:
            return "required" if parameter.required else ""
        return str(plain_values({"": parameter.default})[""])

    rows = ([f"`{flag(p.name)}`", p.meaning, p.allowed, default(p)] for p in parameters)
    return table(["flag", "meaning", "allowed", "default"], rows)


def meanings(names):
    return table(["result", "meaning"], ([f"`{name}`", text] for name, text in names.items()))


def section(method, shared):
    example = "".join(f" {flag(k)} {shlex.quote(str(v))}" for k, v in method.example.items())
    common = ", ".join(f"`{flag(p.name)}`" for p in method.parameters if p in shared)
    own = [p for p in method.parameters if p not in shared]
    results = {**method.quantities, **method.lists, **method.series}
    facts = [f"{method.summary}.", f"Source: {method.source}."]
    if common:
        facts.append(f"Shared flags: {common}.")
    if method.one_of:
        facts.append(f"Give one of {', '.join(f'`{flag(n)}`' for n in method.one_of)}.")
    if method.has_closed_form:
        facts.append(f"`--exact` up to {method.most_exact_elements} elements.")
    blocks = [
        f"### {method.name}",
        "\n".join(facts),
        f"    spacefactor design {method.name}{example}",
    ]
    if own:
        blocks.append(parameter_table(own))
    if results:
        blocks.append(meanings(results))
    if source := method.continuous:
        more = {
            n: text
            for n, text in {**source.quantities, **source.series}.items()
            if n not in results
        }
        if more:
            blocks.append("A table with no size also has these, of the continuous source:")
            blocks.append(meanings(more))
    return "\n\n".join(blocks)


def page():
    uses = Counter(parameter for method in METHODS.values() for parameter in method.parameters)
    shared = {}
    for parameter, count in uses.most_common():
        if count >= SHARED_BY:
            shared.setdefault(parameter.name, parameter)
    topics = (
        [f"`{t.name}`", t.summary, t.source] for t in TOPICS.values() if t.name not in METHODS
    )
    blocks = [
        "# Method reference",
        "`python docs/reference.py` makes this page from the catalogue. In Python a method is\n"
        "`numeric.NAME`, and a flag is its keyword, both with underscores for hyphens.",
        " ".join(f"[{name}](#{name})" for name in METHODS),
        "## Shared flags and results",
        parameter_table(shared.values()),
        "These [options](practice.md) apply to a design of any method that they make sense for.",
        parameter_table(OPTIONS),
        meanings({**ALL_METRICS, **LISTS}),
        "Real weights at equal spacing also have the figures of a [window](windows.md).",
        meanings(TAPER_FIGURES),
        "## Methods",
        *(section(method, shared.values()) for method in METHODS.values()),
        "## Further derivations",
        table(["`derive`", "gives", "source"], topics),
    ]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page())

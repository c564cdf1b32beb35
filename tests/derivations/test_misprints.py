"""A misprint in any formula must stop a derivation or, failing that, fail a method's check.

A plain run plants one, by a seed, in each formula. To plant them all in the formulas whose names
match a regular expression, and see the counts:

    SPACEFACTOR_MISPRINTS='chebyshev|moments.PLACE' pytest -m slow -n0 -s -k misprint
"""

import gc
import importlib
import os
import pkgutil
import random
import re
import signal
from collections import Counter
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import NamedTuple
from unittest import mock

import pytest
import sympy as sp

from spacefactor import checks, derivations
from spacefactor.core.catalogue.entries import METHODS, TOPICS
from spacefactor.derivations import worksheet
from spacefactor.derivations.formula import Formula
from spacefactor.derivations.index import derivation_of

SURVIVORS = {
    "apertures.BAYLISS_FITS[A]": ["half 6"],
}
"""For a formula's name, the misprints that nothing notices."""

SAMPLE = 1
IN_FULL = os.environ.get("SPACEFACTOR_MISPRINTS")
INDICES = {"i", "n", "n_0"}
"""Symbols that count something, though SymPy is not told that they are whole."""
SIGNS = {"chebyshev.DUHAMEL_STEP": "e"}
"""Arguments that are 1 or -1, so that times and over are the same."""


def named_formulas():
    found = {}
    for family in pkgutil.iter_modules(derivations.__path__):
        module = f"{derivations.__name__}.{family.name}.formulas"
        if not family.ispkg or not importlib.util.find_spec(module):
            continue
        for name, value in vars(importlib.import_module(module)).items():
            if isinstance(value, tuple | list):
                value = dict(enumerate(value))
            members = value.items() if isinstance(value, dict) else [(None, value)]
            for key, member in members:
                if isinstance(member, Formula):
                    suffix = "" if key is None else f"[{key}]"
                    found.setdefault(member, f"{family.name}.{name}{suffix}")
    return {name: formula for formula, name in found.items()}


def slips(part, parent):
    """What might be printed for one part of an expression."""
    in_product = parent is not None and parent.is_Mul
    is_exponent = parent is not None and parent.is_Pow and part is parent.exp
    if in_product:
        yield "times for over", 1 / part
        if part.is_Rational and part.q % 2 == 0:
            yield "half lost", 2 * part
    else:
        yield "sign", -part
        yield "half", part / 2
        if sp.pi in sp.Mul.make_args(part):
            yield "pi lost", part / sp.pi
        elif not is_exponent:
            yield "pi", sp.pi * part
    is_index = part.is_Symbol and (part.is_integer or part.name in INDICES)
    if is_index or (part.is_Rational and part.q <= 2 and not in_product):
        yield "one more", part + 1
        yield "one less", part - 1


def misprinted(part, parent=None):
    """Each kind of slip at each place, with the whole that results."""
    if isinstance(part, sp.Expr):
        yield from slips(part, parent)
    for place, argument in enumerate(part.args):
        for kind, wrong in misprinted(argument, part):
            yield kind, part.func(*part.args[:place], wrong, *part.args[place + 1 :])


def differ(name, right, wrong):
    """Whether they have different values somewhere. Unknown functions are given some."""
    draw = random.Random(0)

    def value(symbol):
        if symbol.name == SIGNS.get(name):
            return sp.Integer(draw.choice((-1, 1)))
        size = sp.Integer(draw.randint(2, 12)) if symbol.is_integer else draw.uniform(0.05, 1.5)
        size = size if symbol.is_integer else sp.Float(size, 40)
        return size if symbol.is_nonnegative else draw.choice((-1, 1)) * size

    for _ in range(12):
        point = {symbol: value(symbol) for symbol in sorted(right.free_symbols, key=str)}
        ours = right.xreplace(point).evalf(30)
        try:
            theirs = wrong.xreplace(point).evalf(30)
        except ZeroDivisionError:  # mpmath's word for a pole of a hypergeometric series.
            theirs = sp.zoo
        if not (ours.is_number and theirs.is_number):
            return sp.expand(right - wrong) != 0
        if ours.is_finite and (not theirs.is_finite or abs(ours - theirs) > 1e-20 * abs(ours)):
            return True
    return False


def misprints(formula):
    """By names such as "sign 3", for the third place where a sign can be wrong."""
    found, places = {}, Counter()
    for kind, wrong in misprinted(formula.expression):
        places[kind] += 1
        if wrong != formula.expression and not wrong.has(sp.nan, sp.zoo):
            found.setdefault(wrong, f"{kind} {places[kind]}")
    return {label: wrong for wrong, label in found.items()}


ESTABLISHED = set()


def require_zero_once(difference, meanings, by, reason, require=worksheet._require_zero):
    """The steps that a misprint leaves as they were need not be reduced again."""
    key = difference, reason, *meanings.items()
    if not all(isinstance(meaning, sp.Basic | int) for meaning in meanings.values()):
        require(difference, meanings, by, reason)
    elif key not in ESTABLISHED:
        require(difference, meanings, by, reason)
        ESTABLISHED.add(key)


class Guard(NamedTuple):
    kind: str
    topic: str

    def passes(self):
        if self.kind == "check":
            example = METHODS[self.topic].example
            return checks.check(self.topic, digits=15, **example).verdict == "pass"
        example = METHODS[self.topic].example if self.kind == "worked derivation" else {}
        with mock.patch.object(worksheet, "_require_zero", require_zero_once):
            return bool(derivations.derive(self.topic, **example).steps)


def guards(name):
    """Those of the formula's family, with the derivations first. Discs are apertures too."""
    families = {name.partition(".")[0]} | ({"planes"} if name.startswith("apertures") else set())
    topics = [each for each in TOPICS if derivation_of(each).__module__.split(".")[2] in families]
    methods = [each for each in topics if each in METHODS]
    return [
        *(Guard("derivation", topic) for topic in topics),
        *(Guard(kind, method) for kind in ("worked derivation", "check") for method in methods),
    ]


CACHES = []


def forget():
    for cached in CACHES:
        cached.cache_clear()


@cache
def read_by(guard):
    """The formulas that a guard reads. It must pass as they are, or a failure would say nothing."""
    read = set()

    def spy(formula, attribute):
        read.add(formula)
        return object.__getattribute__(formula, attribute)

    forget()
    with mock.patch.object(Formula, "__getattribute__", spy):
        assert guard.passes(), guard
    kind = type(read_by)
    found = (each for each in gc.get_objects() if type(each) is kind)
    CACHES[:] = [each for each in found if each.__module__.startswith("spacefactor.")]
    return read


class Endless(BaseException):
    """SymPy may search for ever for a reason why a false step is true. That catches nothing."""


@contextmanager
def planted(formula, wrong):
    def stop(*_):
        raise Endless

    right, handler = formula.expression, signal.signal(signal.SIGVTALRM, stop)
    object.__setattr__(formula, "expression", wrong)
    forget()
    signal.setitimer(signal.ITIMER_VIRTUAL, 30, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
        object.__setattr__(formula, "expression", right)
        forget()


def fate(name, formula, wrong):
    for guard in guards(name):
        if formula in read_by(guard):
            try:
                with planted(formula, wrong):
                    if not guard.passes():
                        return "failed a check"
            except Endless:
                continue
            except Exception as error:
                return f"stopped a {guard.kind} with {type(error).__name__}"
    return "survived"


def chosen(name, formula):
    """The listed survivors, and a sample of the misprints or all of them."""
    every, listed = misprints(formula), SURVIVORS.get(name, [])
    labels = list(every)
    random.Random(name).shuffle(labels)
    real = (label for label in labels if differ(name, formula.expression, every[label]))
    sample = real if IN_FULL else islice(real, SAMPLE)
    return {label: every[label] for label in [*listed, *sample]}


def test_each_kind_of_misprint_is_planted_at_each_place():
    n, x = sp.Symbol("n", integer=True), sp.Symbol("x", real=True)
    half, pi = sp.S.Half, sp.pi
    right = sp.cos(pi * (n - half)) + x / n
    wrong = set(misprints(Formula(x, (n, x), sp.cos(pi * x * (n - half)) / n)).values())
    assert wrong >= {
        -sp.cos(pi * x * (n - half)) / n,
        sp.cos(pi * x * (n + half)) / n,
        sp.cos(pi * x * (n - half) / 2) / n,
        sp.cos(x * (n - half)) / n,
        sp.cos(pi * x * (n - half)) / (n + 1),
        sp.cos(pi * x * (n - half)) * n,
        sp.cos(pi / x * (n - half)) / n,
    }
    assert differ("", right, x * n)
    assert not differ("", sp.cos(x) ** 2, 1 - sp.sin(x) ** 2)


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer for SymPy")
def test_no_misprint_survives_but_those_listed():
    formulas = named_formulas()
    assert len(formulas) > 150
    assert SURVIVORS.keys() <= formulas.keys()
    formulas = {name: each for name, each in formulas.items() if re.match(IN_FULL or "", name)}
    fates, survivors = Counter(), {}
    for name, formula in formulas.items():
        planting = chosen(name, formula)
        assert planting, name
        for label, wrong in planting.items():
            fates[outcome := fate(name, formula, wrong)] += 1
            if outcome == "survived":
                survivors.setdefault(name, set()).add(label)
                print(f"{name}, {label}: {wrong}")
    print(f"{fates.total()} misprints in {len(formulas)} formulas: {dict(fates)}")
    assert survivors == {name: set(SURVIVORS[name]) for name in formulas if name in SURVIVORS}

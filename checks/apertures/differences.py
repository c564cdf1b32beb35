"""Checks of the difference patterns."""

from ..subject import Subject
from .transform import Quadrature, Transformed


def array_slope(subject: Subject) -> None:
    ctx, weights = subject.ctx, subject.weights
    places = subject.positions[:: len(subject.positions) // len(weights)]
    slope = ctx.fdot(weights, places) / ctx.norm(weights) / ctx.norm(places)
    subject.confirm("the array's slope", slope=slope)


def check_uniform_difference(subject: Subject) -> None:
    rule = Quadrature(subject, odd=True, reach=6)
    Transformed(rule, lambda _: rule.ctx.one, [2, 4, 6]).compare({"peak": "u0"})
    array_slope(subject)


def check_max_slope(subject: Subject) -> None:
    rule = Quadrature(subject, odd=True, reach=4)
    Transformed(rule, lambda t: t, [1.5, 2.5, 3.5]).compare({"peak": "u0"})
    array_slope(subject)

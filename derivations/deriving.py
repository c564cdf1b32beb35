"""Run the derivation that the catalogue names."""

from ..core.catalogue import find_topic
from ..core.catalogue.parameters import plain_values
from ..core.catalogue.sources import time_limit
from ..core.errors import InputError
from ..core.guards import EXCLUSIVE, load
from ..core.rationals import Scalar
from ..inputs.parameters import read_parameters
from .steps import Derivation


def derive(name: str, **parameters: Scalar | None) -> Derivation:
    """Work out a derivation, establishing each step on the way.

    Parameters
    ----------
    name
        A method or topic of the catalogue, such as ``"dolph"`` or ``"scanning"``.
    **parameters
        Any of its parameters. What is left out stays a symbol.

    Examples
    --------
    >>> derive("chebyshev", order=5).steps[-1].text
    'T_5(x) = 16*x^5 - 20*x^3 + 5*x'
    """
    topic = find_topic(name)
    values = read_parameters(topic, parameters, complete=False)
    if values.get("elements", 0) > topic.most_derived_elements:
        raise InputError(
            "elements",
            f"{values['elements']} is too many to write out; allowed: at most "
            f"{topic.most_derived_elements}, or leave it out for the general derivation",
        )
    with EXCLUSIVE, time_limit(values, "source", "leave it out for the general derivation"):
        sheet = load("derivations", "worksheet:Worksheet")()
        load("derivations", topic.derivation)(sheet, values)
    return Derivation(name, topic.summary, topic.source, plain_values(values), tuple(sheet.steps))

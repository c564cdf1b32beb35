"""The catalogue as plain data for users."""

from dataclasses import dataclass
from typing import Any

from ..core.catalogue import METHODS, TOPICS
from ..core.catalogue.entries import METRICS, Topic
from ..core.catalogue.parameters import plain_values
from ..core.display import Displayed


@dataclass(frozen=True)
class Listing(Displayed):
    """Dicts with `name`, `summary`, `source` and `parameters`; for methods, `quantities` too."""

    methods: list[dict[str, Any]]
    derivations: list[dict[str, Any]]


def listing() -> Listing:
    """What can be designed and what can be derived.

    Examples
    --------
    >>> "dolph" in [method["name"] for method in listing().methods]
    True
    """
    methods = [
        {**_described(m), "quantities": [*m.quantities, *METRICS, *m.lists, *m.series]}
        for m in METHODS.values()
    ]
    return Listing(methods, [_described(topic) for topic in TOPICS.values()])


def _described(topic: Topic) -> dict[str, Any]:
    defaults = plain_values({p.name: p.default for p in topic.parameters if p.default is not None})
    parameters = [
        {
            "name": parameter.name,
            "meaning": parameter.meaning,
            "unit": parameter.unit,
            "allowed": parameter.allowed,
            "default": defaults.get(parameter.name),
        }
        for parameter in topic.parameters
    ]
    return {
        "name": topic.name,
        "summary": topic.summary,
        "source": topic.source,
        "parameters": parameters,
    }

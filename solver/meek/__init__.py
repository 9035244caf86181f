"""Certified orientation and exact counting of causal graphs, after Meek (1995).

The names in `__all__` are the public interface. Every module is private.
"""

from meek._api.certifying import certify
from meek._api.counting import count, dags
from meek._api.explaining import Explanation, explain
from meek._api.orienting import chain_components, cpdag, extend, markov_equivalent, orient, pattern
from meek._api.separating import d_separated, dag_oracle, independences
from meek._certification.certificate import Certificate
from meek._files.io import (
    read_graph,
    read_independences,
    read_knowledge,
    write_graph,
    write_independences,
    write_knowledge,
)
from meek._model.errors import Disagreement, Inconsistent, InputError, InputWarning, LimitExceeded
from meek._model.facts import Independences, Oracle
from meek._model.graph import PDAG
from meek._model.knowledge import Knowledge
from meek._model.limits import time_limit
from meek._version import __version__

__all__ = [
    "PDAG",
    "Certificate",
    "Disagreement",
    "Explanation",
    "Inconsistent",
    "Independences",
    "InputError",
    "InputWarning",
    "Knowledge",
    "LimitExceeded",
    "Oracle",
    "__version__",
    "certify",
    "chain_components",
    "count",
    "cpdag",
    "d_separated",
    "dag_oracle",
    "dags",
    "explain",
    "extend",
    "independences",
    "markov_equivalent",
    "orient",
    "pattern",
    "read_graph",
    "read_independences",
    "read_knowledge",
    "time_limit",
    "write_graph",
    "write_independences",
    "write_knowledge",
]

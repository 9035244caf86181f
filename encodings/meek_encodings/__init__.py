"""Consistent DAG extensions as constraints, from the definition alone.

Nothing here knows an orientation rule, or imports `meek`. The `.lp` files beside this one are the
answer-set encoding, and run under plain clingo. The Python modules are private: programs reach
them through the `engine` argument of `meek.count`, `meek.dags` and `meek.certify`.
"""

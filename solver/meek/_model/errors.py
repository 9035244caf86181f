"""The four ways in which a call ends without a "yes"."""


class InputError(ValueError):
    """The input is malformed, or lies outside the model."""


class InputWarning(UserWarning):
    """The input was read, in a way that the user should know about."""


class LimitExceeded(RuntimeError):
    """The work would pass a stated limit on time, memory or size."""


class Disagreement(RuntimeError):
    """Two routes to one answer differ. This is a fault in meek, whatever the input."""


class Inconsistent(Exception):
    """No DAG remains.

    Attributes:
        reason: The fact, edge or cycle at fault, in words.
        phase: From `explain`, the phase that failed, "I" to "IV". Otherwise None.
    """

    def __init__(self, reason: str, phase: str | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.phase = phase

    def __str__(self) -> str:
        return f"Phase {self.phase}: {self.reason}" if self.phase else self.reason

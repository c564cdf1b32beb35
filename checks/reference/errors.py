"""What the reference raises where it cannot decide."""


class Unresolved(ArithmeticError):
    """The check that meets this is skipped. The message says why."""

"""Small pieces of English for messages."""


def plural(count: int, noun: str) -> str:
    """Return a noun in the form that goes with a count.

    >>> plural(1, "month"), plural(3, "month")
    ('month', 'months')
    """
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """Return a count and its noun.

    >>> counted(1, "scenario"), counted(10_000, "scenario")
    ('1 scenario', '10,000 scenarios')
    """
    return f"{count:,} {plural(count, noun)}"

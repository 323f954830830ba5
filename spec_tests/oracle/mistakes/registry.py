"""How a mistake becomes an implementation."""

from dataclasses import dataclass

from spec_tests.oracle.plain import ByResponse, Plain


@dataclass(frozen=True)
class Mistake:
    step: str
    """The first step that it makes wrong."""
    vector: str | None
    """The vector that was written to catch it."""
    reading: str | None
    description: str
    changes: dict
    """The methods and numbers of `Plain` that it replaces."""

    @property
    def implementation(self):
        return type("Wrong", (Plain,), self.changes)


MISTAKES = []


def register(where, description, changes, reading=None):
    """`where` is a step, or the id of a vector."""
    assert all(hasattr(Plain, name) or hasattr(ByResponse, name) for name in changes)
    step, _, name = where.partition("/")
    MISTAKES.append(Mistake(step, where if name else None, reading, description, changes))


def mistake(where, description, reading=None):
    """The decorated function takes the place of the method of `Plain` that has its name."""
    return lambda method: register(where, description, {method.__name__: method}, reading)


def wrong_number(where, name, *values):
    for value in values:
        register(where, f"{name} is {value}", {name: value})

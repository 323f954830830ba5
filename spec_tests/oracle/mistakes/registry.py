"""How a mistake becomes an implementation."""

from dataclasses import dataclass

from spec_tests.oracle.plain import Plain


@dataclass(frozen=True)
class Mistake:
    step: str
    """The first step that it makes wrong."""
    reading: str | None
    description: str
    implementation: type[Plain]


MISTAKES = []


def mistake(step, description, reading=None):
    """The decorated function takes the place of the method of `Plain` that has its name."""

    def register(method):
        assert hasattr(Plain, method.__name__)
        wrong = type("Wrong", (Plain,), {method.__name__: method})
        MISTAKES.append(Mistake(step, reading, description, wrong))

    return register

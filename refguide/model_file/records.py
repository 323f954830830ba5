"""Frozen records to JSON values and back, guided by their type annotations.

The field names of the records are therefore the keys of the file format.
"""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from refguide.data.sample import category_order
from refguide.errors import RefguideError
from refguide.strict_json import is_number

T = TypeVar("T")
_Reader = Callable[[Any], Any]


def to_json(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(to_json, value))
    if isinstance(value, frozenset):
        return sorted(value, key=category_order)
    if is_dataclass(value):
        return {field.name: to_json(getattr(value, field.name)) for field in fields(value)}
    return value


def from_json(record: type[T], value: object) -> T:
    result: T = _read_record(record, value)
    return result


@cache
def _reader(annotation: Any) -> _Reader:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if is_dataclass(annotation):
        return lambda value: _read_record(annotation, value)
    if origin in (Union, UnionType):
        return _union_reader(arguments)
    if origin is Literal:
        return _checker(lambda v: type(v) in (str, int) and v in arguments, f"one of {arguments}")
    if origin is not None:
        return _collection_reader(origin, arguments)
    if annotation is float:
        check = _checker(is_number, "a number")
        return lambda value: float(check(value))
    return _checker(lambda value: type(value) is annotation, annotation.__name__)


def _checker(accepts: Callable[[Any], bool], wanted: str) -> _Reader:
    def check(value: Any) -> Any:
        if not accepts(value):
            raise RefguideError(f"expected {wanted}, found {value!r:.40}")
        return value

    return check


def _union_reader(alternatives: tuple[Any, ...]) -> _Reader:
    optional = type(None) in alternatives
    *earlier, last = (_reader(kind) for kind in alternatives if kind is not type(None))

    def read(value: Any) -> Any:
        if value is None and optional:
            return None
        for reader in earlier:
            try:
                return reader(value)
            except RefguideError:
                continue
        return last(value)

    return read


def _collection_reader(origin: Any, arguments: tuple[Any, ...]) -> _Reader:
    """A fixed-length tuple has items of one type here, as all the others do."""
    length = len(arguments) if origin is tuple and ... not in arguments else None
    check = _checker(lambda v: type(v) is list and length in (None, len(v)), "a list")
    collect, item = frozenset if origin is frozenset else tuple, _reader(arguments[0])
    return lambda value: collect(map(item, check(value)))


@cache
def _field_readers(record: Any) -> dict[str, _Reader]:
    return {name: _reader(annotation) for name, annotation in get_type_hints(record).items()}


def _read_record(record: Any, value: Any) -> Any:
    if type(value) is not dict:
        raise RefguideError(f"expected an object, found {value!r:.40}")
    readers = _field_readers(record)
    for key in sorted(readers.keys() ^ value.keys()):
        raise RefguideError(f"{key!r:.40} is {'missing' if key in readers else 'unknown'}")
    arguments = {}
    for name, reader in readers.items():
        try:
            arguments[name] = reader(value[name])
        except RefguideError as error:
            raise RefguideError(f"{name}: {error}") from None
    return record(**arguments)

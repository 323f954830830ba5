"""An array of numbers as one string: its type code, a colon, and its bytes in Base64.

The codes B, H, I and Q are unsigned whole numbers of 1, 2, 4 and 8 bytes, and d is a double. All
are little-endian.
"""

import binascii
import sys
from array import array
from typing import Any

from refguide.errors import RefguideError
from refguide.shortcuts.packed import wholes


def array_text(numbers: "array[Any]") -> str:
    code = "d" if numbers.typecode == "d" else wholes(max(numbers, default=0)).typecode
    content = _little_endian(array(code, numbers)).tobytes()
    return f"{code}:{binascii.b2a_base64(content, newline=False).decode()}"


def array_from_text(text: object, type_codes: str) -> "array[Any]":
    if isinstance(text, str) and text[1:2] == ":" and text[0] in type_codes:
        try:
            return _little_endian(array(text[0], binascii.a2b_base64(text[2:])))
        except ValueError:
            pass
    raise RefguideError(f"expected an array in Base64, found {text!r:.40}")


def _little_endian(numbers: "array[Any]") -> "array[Any]":
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers

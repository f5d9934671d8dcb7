"""Numbers as offices write them: 1234.5, 1.234,5, 1 234,5, 1,234.5, (12) and 12-."""

import re
import unicodedata
from decimal import Decimal, InvalidOperation

MARKS = (".", ",")


def _spelling(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group} '\u2019])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(rf"[+-]?(?:{grouped}|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d{{1,3}})?", re.ASCII)


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def parse_number(text: str, mark: str = ".") -> Decimal:
    """`mark` is the decimal mark."""
    signed = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    if signed.startswith("(") and signed.endswith(")"):
        signed = f"-{signed[1:-1]}"
    elif signed.endswith("-"):
        signed = f"-{signed[:-1]}"
    if len(signed) < 100 and (found := _SPELLINGS[mark].fullmatch(signed)):
        digits = signed.replace(found["group"], "") if found["group"] else signed
        try:
            return Decimal(digits.replace(",", "."))
        except InvalidOperation:
            pass
    raise ValueError(f"'{text[:100]}' is not a number.")


def readings(text: str) -> dict[str, Decimal]:
    """Its value under each decimal mark that it can have."""
    found = {}
    for mark in MARKS:
        try:
            found[mark] = parse_number(text, mark)
        except ValueError:
            continue
    return found

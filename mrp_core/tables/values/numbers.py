"""Numbers and durations as people type them, under either decimal mark."""

from __future__ import annotations

import re

from mrp_core.tables.findings import UnreadableError
from mrp_core.tables.schema import Column

NUMERIC_KINDS = ("hours", "man-hours", "count")
LARGEST = 1_000_000
_GROUPED = r"[1-9]\d{{0,2}}(?:[{0} '\u2019]\d{{3}})+|[1-9]\d?(?:[{0}]\d\d)+[{0}]\d{{3}}|\d*"
_DECIMALS = {
    "point": re.compile(rf"({_GROUPED.format(',')})(?:\.(\d*))?(e[+-]?\d\d?\d?)?"),
    "comma": re.compile(rf"({_GROUPED.format('.')})(?:,(\d*))?(e[+-]?\d\d?\d?)?"),
}
_DURATION = re.compile(
    rf"(?:(\d+) days?,? )?({_GROUPED.format(',.')})(?::| ?h ?)([0-5]\d)(?::([0-5]\d)(?:\.0+)?| ?m(?:in)?)?"
)
_LOOK_ALIKES = {
    **dict.fromkeys((*range(0x2010, 0x2016), 0x2212), ord("-")),
    **{code + 0xFEE0: code for code in range(0x21, 0x7F)},  # full-width forms
}
_UNITS = {
    "hours": re.compile(r" ?(h|hrs?|hours?|fh|mh)$"),
    "cycles": re.compile(r" ?(fc|cyc?|cycles?)$"),
    "days": re.compile(r" ?(d|dy|days?)$"),
}


def plain(text: str) -> str:
    """In lower case, with ordinary digits, dashes and spaces."""
    return " ".join((text if text.isascii() else text.translate(_LOOK_ALIKES)).lower().split())


def readings(text: str, column: Column) -> dict[str, float]:
    """The amount under each decimal mark with which the text is well formed. Hours come as hours."""
    text = plain(text)
    for unit, suffix in _UNITS.items():
        if unit in column.name:
            text = suffix.sub("", text)
    sign = 1
    if negative := re.fullmatch(r"- ?(.+)|\((.+)\)|(.+)-", text):
        sign, text = -1, "".join(negative.groups(""))
    else:
        text = text.removeprefix("+")
    if column.kind != "count" and (duration := _DURATION.fullmatch(text)) and duration[2]:
        days, hours, minutes, seconds = (int(_digits(part) or 0) for part in duration.groups(""))
        return dict.fromkeys(_DECIMALS, sign * (24 * days + hours + minutes / 60 + seconds / 3600))
    return {
        mark: sign * float(f"0{_digits(found[1])}.{found[2] or 0}{found[3] or ''}")
        for mark, pattern in _DECIMALS.items()
        if (found := pattern.fullmatch(text)) and (found[1] or found[2])
    }


def amount(number: float | None, column: Column) -> float:
    """A reading as the column holds it: minutes for hours, and an int for all but man-hours."""
    if number is None:
        example = "a whole number" if column.kind == "count" else "hours as 12.5 or 12:30"
        raise UnreadableError(f"This is not a number. Write {example}.")
    if abs(number) > LARGEST:
        raise UnreadableError(
            f"This is more than {LARGEST:,}. Correct it{'' if column.required else ', or leave it blank'}."
        )
    if number < 0 and not column.signed:
        raise UnreadableError("This cannot be negative. Only an amount left can be, which means overdue.")
    if column.kind == "count" and not number.is_integer():
        raise UnreadableError("This must be a whole number.")
    return {"hours": round(number * 60), "count": int(number)}.get(column.kind, number)


def number_text(number: float) -> str:
    """A decimal that cannot be taken for thousands: 1.125 is written 1.1250."""
    text = repr(number).removesuffix(".0")
    return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)

"""A workbook stores dates, times and durations as numbers of days. Only a cell's format says which it is."""

from __future__ import annotations

import re
from datetime import timedelta
from functools import lru_cache

from mrp_core.tables.values.dates import DATE_SERIALS, DAY_ZERO
from mrp_core.tables.values.numbers import number_text

BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 46, 47), "h:mm"),
    22: "yyyy-mm-dd h:mm",
}
DAYS_TO_1904 = 1462


@lru_cache(maxsize=65_536)
def number_as_text(stored: str, number_format: str, from_1904: bool) -> str:
    number = float(f"{float(stored):.15g}")  # as many digits as a spreadsheet shows
    if not abs(number) < 1e15:
        return stored
    code = (
        re.sub(r'(?i)"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general', "", number_format[:255]).split(";")[0].lower()
    )
    has_time = bool(re.search(r"[hs]|\[m", code))
    has_date = bool(re.search("[dy]", code)) or ("m" in code and not has_time)
    serial = number + DAYS_TO_1904 * from_1904
    if (has_date or has_time) and int(serial) in DATE_SERIALS:
        moment = DAY_ZERO + timedelta(minutes=round(serial * 1440))
        return moment.isoformat(" ", "minutes") if has_time or serial % 1 else moment.date().isoformat()
    if has_time:
        seconds = round(abs(number) * 86_400)
        clock = f"{'-' * (number < 0)}{seconds // 3600}:{seconds // 60 % 60:02d}"
        return f"{clock}:{seconds % 60:02d}" if seconds % 60 else clock
    if has_date:
        return f"{number:g} formatted as a date"
    if "%" in code:
        return f"{100 * number:g}%"
    if number.is_integer() and number >= 0:
        if re.fullmatch(r'[#0]+(\\:|":"|:)00', number_format):
            return f"{number // 100:.0f}:{number % 100:02.0f}"
        if re.fullmatch("0{2,15}", number_format):
            return f"{number:0{len(number_format)}.0f}"
    return number_text(number)

"""A form for each kind of disruption. Each returns its edit, or the names of the fields that it still needs."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta

import streamlit as st

from mrp_core.domain import edits
from mrp_core.domain.case import Case, Line
from mrp_core.domain.edits import Edit
from mrp_core.domain.errors import InputError
from mrp_core.domain.wording import day_text

_DATES = "YYYY-MM-DD"


def _ground(case: Case) -> Edit | list[str]:
    tail = _tail(case)
    until = _moment(case, "Back in service (UTC)", datetime.combine(case.first_day, time(18)))
    if not (tail and until):
        return _empty({"Tail": tail, "Back in service": until})
    return edits.GroundAircraft(tail, until)


def _swap(case: Case) -> Edit | list[str]:
    first, second = _tail(case), _tail(case, "Swapped with")
    st.caption("Each ends the day at the other's station.")
    with_lines = st.checkbox("Each also takes over the other's published lines")
    if not (first and second):
        return _empty({"Tail": first, "Swapped with": second})
    return edits.SwapTails(first, second, with_lines)


def _divert(case: Case) -> Edit | list[str]:
    tail = _tail(case)
    known = {place for line in case.lines for leg in line.legs for place in (leg.origin, leg.destination)}
    station = st.selectbox("Now at", sorted(known), None, placeholder="Choose or type", accept_new_options=True)
    ready = _moment(case, "Ready from (UTC), if later", None)
    if not (tail and station):
        return _empty({"Tail": tail, "Now at": station})
    return edits.DivertTail(tail, station.strip(), ready)


def _extra_usage(case: Case) -> Edit | list[str]:
    tail = _tail(case)
    left, right = st.columns(2)
    hours, cycles = left.text_input("Extra hours (H:MM)", "0:00"), right.number_input("Extra cycles", 0, 1000)
    minutes = _minutes(hours)
    if not (tail and (minutes or cycles)):
        return _empty({"Tail": tail, "Extra hours or cycles": minutes or cycles or None})
    return edits.ExtraUsage(tail, minutes or 0, cycles)


def _release(case: Case) -> Edit | list[str]:
    tail = _tail(case)
    ready = _moment(case, "Back in service (UTC)", None)
    if not (tail and ready):
        return _empty({"Tail": tail, "Back in service": ready})
    return edits.ReleaseAircraft(tail, ready)


def _cancel(case: Case) -> Edit | list[str]:
    if (line := _line(case)) is None:
        return ["Line"]
    legs = st.multiselect("Legs", [edits.leg_label(leg) for leg in line.legs], placeholder="The whole line")
    return edits.CancelLegs(line.name, tuple(legs)) if legs else edits.CancelLine(line.name)


def _delay(case: Case) -> Edit | list[str]:
    line, minutes = _line(case), _minutes(st.text_input("Delay (H:MM)"))
    if not (line and minutes):
        return _empty({"Line": line, "Delay": minutes or None})
    return edits.DelayLine(line.name, minutes)


def _close(case: Case) -> Edit | list[str]:
    station, first, last = _station_nights(case)
    return edits.CloseStation(station, first, last) if station else ["Station"]


def _short_hand(case: Case) -> Edit | list[str]:
    station, first, last = _station_nights(case)
    usual = case.capacity(station, first) if station else None
    left, right = st.columns(2)
    hint = f"now {usual.man_hours:g}" if usual else None
    man_hours = left.number_input("Man-hours left", 0.0, 1e6, None, 1.0, "%g", placeholder=hint)
    slots = right.number_input("Slots left", 0, 10_000, None, placeholder="as usual")
    if not station or man_hours is None:
        return _empty({"Station": station, "Man-hours left": man_hours})
    return edits.ShortHandStation(station, first, last, man_hours, slots)


def _defer(case: Case) -> Edit | list[str]:
    tail = _tail(case)
    name = st.text_input("Defect", placeholder="MEL 21-52-01 pack 2").strip()
    left, right = st.columns(2)
    category = left.selectbox(
        "MEL category",
        [*edits.MEL_DAYS, "Other"],
        None,
        format_func=lambda kind: f"{kind}: {edits.MEL_DAYS[kind]} days" if kind in edits.MEL_DAYS else kind,
        placeholder="Choose",
    )
    tonight, year = case.date_of(0), timedelta(days=366)
    found = right.date_input("Found on", tonight, tonight - year, case.last_day, format=_DATES)
    category = category if category and category in edits.MEL_DAYS else ""
    due = st.date_input(
        "Last day it may fly",
        edits.mel_due(category, found) if category and found else None,
        tonight - year,
        tonight + 10 * year,
        format=_DATES,
    )
    left, right = st.columns(2)
    man_hours = left.number_input("Man-hours", 0.0, 1e5, None, 1.0, "%g")
    ground_hours = right.text_input("Ground time (H:MM)")
    hours_left = left.text_input("Hours left, if limited")
    cycles_left = right.number_input("Cycles left, if limited", 0, 1_000_000, None)
    stations = frozenset(st.multiselect("Can be done at", _stations(case), placeholder="Any maintenance station"))
    ground, minutes_left = _minutes(ground_hours), _minutes(hours_left)
    if not (tail and name and due) or man_hours is None or ground is None:
        return _empty(
            {"Tail": tail, "Defect": name, "Last day it may fly": due, "Man-hours": man_hours, "Ground time": ground}
        )
    return edits.DeferDefect(tail, name, due, man_hours, ground, stations, category, minutes_left, cycles_left)


FORMS: Mapping[str, Callable[[Case], Edit | list[str]]] = {
    "Aircraft on ground (AOG)": _ground,
    "AOG ends sooner": _release,
    "Two tails swapped": _swap,
    "Tail diverted": _divert,
    "Extra hours or cycles": _extra_usage,
    "Line or legs cancelled": _cancel,
    "Line delayed": _delay,
    "Station closed": _close,
    "Station short-handed": _short_hand,
    "Defer a defect": _defer,
}


def _empty(fields: Mapping[str, object]) -> list[str]:
    return [label for label, value in fields.items() if value in (None, "")]


def _line(case: Case) -> Line | None:
    day = st.selectbox("Day", _dates(case, 1), format_func=day_text)
    labels = {
        line.name: f"{line.name} · {line.origin} to {line.destination} · {line.tail or 'no tail'}"
        for line in case.lines
        if line.date == day
    }
    name = st.selectbox("Line", list(labels), None, format_func=labels.__getitem__, placeholder="Choose")
    return None if name is None else case.line_by_name[name]


def _tail(case: Case, label: str = "Tail") -> str | None:
    tails = case.tail_by_name
    return st.selectbox(
        label, sorted(tails), None, format_func=lambda name: f"{name} at {tails[name].station}", placeholder="Choose"
    )


def _moment(case: Case, label: str, default: datetime | None) -> datetime | None:
    tonight = datetime.combine(case.date_of(0), time())
    return st.datetime_input(label, default, tonight, tonight + timedelta(days=800), format=_DATES)


def _stations(case: Case) -> list[str]:
    return sorted({row.station for row in case.stations})


def _dates(case: Case, first: int) -> list[date]:
    return [case.date_of(number) for number in range(first, case.days + 1)]


def _station_nights(case: Case) -> tuple[str | None, date, date]:
    station = st.selectbox("Station", _stations(case), None, placeholder="Choose")
    left, right = st.columns(2)
    first = left.selectbox("From the night of", _dates(case, 0), format_func=day_text)
    last = right.selectbox("To the night of", _dates(case, case.day_of(first)), format_func=day_text)
    return station, first, last


def _minutes(text: str) -> int | None:
    """H:MM, or whole hours. A decimal is refused: 2.30 could mean 2:30 or 2:18."""
    if not (text := text.strip()):
        return None
    if not (found := re.fullmatch(r"([0-9]{1,6})(?::([0-5][0-9]))?", text)):
        raise InputError(f'Write hours as H:MM, such as 2:30, not "{text}".')
    return int(found[1]) * 60 + int(found[2] or 0)

"""Where things go on a time axis. A plan names only a check's night, so its hours on a chart are a drawing's choice."""

from __future__ import annotations

from collections import defaultdict
from datetime import datetime, time, timedelta
from statistics import median_low
from typing import Any

from mrp_core.domain.audit import CheckRecord
from mrp_core.domain.case import Case

DAY_MS = 86_400_000


class Timeline:
    def __init__(self, case: Case) -> None:
        self._case = case
        # Times are UTC, so the airline's night may fall at any hour: it is opposite the middle of its flying day.
        middles = defaultdict(list)
        for line in case.lines:
            middle = line.departure + (line.arrival - line.departure) / 2
            middles[line.date].append(middle - datetime.combine(line.date, time()))
        noon = median_low([median_low(day) for day in middles.values()] or [timedelta(hours=12)])
        self._midnight = noon + timedelta(hours=12)
        first_tick = datetime.combine(case.first_day, time())
        self.start = min([self.night(0) - timedelta(hours=5), first_tick, *(line.departure for line in case.lines)])
        self.end = max([self.night(case.days) + timedelta(hours=4), *(line.arrival for line in case.lines)])

    def night(self, night: int) -> datetime:
        """The middle of a night."""
        return datetime.combine(self._case.date_of(night), time()) + self._midnight

    def window(self, record: CheckRecord) -> tuple[datetime, datetime]:
        """A check's hours: inside its ground stay, and as near the middle of its night as that allows."""
        length = timedelta(minutes=record.ground_minutes)
        start = self.night(self._case.day_of(record.placed.night)) - length / 2
        if record.stay.until:
            start = min(start, record.stay.until - length)
        if record.stay.since:
            start = max(start, record.stay.since)
        return start, start + length

    def axis(self, most_ticks: int = 16) -> dict[str, Any]:
        """Plotly's settings for an axis with a tick at each midnight, and at hours once zoomed."""
        return {
            "type": "date",
            "range": [self.start, self.end],
            "nticks": min(self._case.days + 2, most_ticks),
            "showgrid": True,
            "tickformatstops": [
                {"dtickrange": [None, DAY_MS - 1], "value": "%a %H:%M"},
                {"dtickrange": [DAY_MS, None], "value": "%a %-d %b"},
            ],
        }

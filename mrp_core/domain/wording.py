"""Amounts and dates as a controller writes them."""

from datetime import date, datetime


def hours_text(minutes: int) -> str:
    """H:MM, which may pass 24 hours or be negative."""
    return f"{'-' * (minutes < 0)}{abs(minutes) // 60}:{abs(minutes) % 60:02d}"


def day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def time_text(moment: datetime) -> str:
    return f"{day_text(moment)} {moment:%H:%M}"


def amount_text(amount: int, unit: str) -> str:
    """A counter's amount with its unit; hours are given in minutes."""
    return f"{hours_text(amount)} hours" if unit == "hours" else count_text(amount, unit.removesuffix("s"))


def count_text(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (abs(count) != 1)}"

"""Widgets and state of the experiment pages."""

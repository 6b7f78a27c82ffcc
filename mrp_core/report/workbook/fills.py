"""Cell colours. Each only repeats what the cell's text says, so a grey printout loses nothing."""

PLAIN = "#F2F5F9"
HEADING = "#DCE4EE"
CHANGED = "#CFE5F7"
MAINTENANCE = "#FCE4A8"
CHANGED_WITH_MAINTENANCE = "#CDEBD8"
ALERT = "#F6C6BD"

"""The Gantt chart: `rows` chooses what is shown, `hover` words it and `figure` draws it."""

"""What the pages share: the work in hand, jobs and widgets."""

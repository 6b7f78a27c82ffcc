"""What the product reasons about: cases, rules, plans, and the audit that judges a plan."""

"""What a case and a plan mean to a controller: due lists, instructions, reasons and experiments."""

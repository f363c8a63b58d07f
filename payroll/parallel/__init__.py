"""A parallel run: the payroll sheet that the company made in Excel, set against our run of the same month."""

"""From the records to a run's payslips. It reads a fixed number of times, and never writes."""

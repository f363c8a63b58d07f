"""Every write to the share ledger, by subject."""

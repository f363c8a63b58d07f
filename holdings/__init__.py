"""The share ledger, lock-up, leavers and clawback."""

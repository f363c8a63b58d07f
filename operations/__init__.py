"""Serving, background workers, backup, restore, verification and the audit log's screens."""

"""Serving, backup, restore and verification."""

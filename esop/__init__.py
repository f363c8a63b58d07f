"""Programmes from design to the close of the issue."""

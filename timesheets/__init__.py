"""Marks, overtime and leave."""

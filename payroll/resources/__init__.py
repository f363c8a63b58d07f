"""The importers. Importing a module registers its own."""

from payroll.resources import one_offs, parallel, scale

__all__ = ["one_offs", "parallel", "scale"]

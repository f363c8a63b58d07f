from esop.resources.rosters import RosterImporter
from esop.resources.statements import StatementImporter

__all__ = ["RosterImporter", "StatementImporter"]

"""Who does what in the share ledger."""

from common.access import Role

READERS = (Role.SECRETARY, Role.HR_CLERK, Role.ACCOUNTANT, Role.AUDITOR)
SECRETARY = (Role.SECRETARY,)
ACCOUNTANT = (Role.ACCOUNTANT,)
# Dividends and closing prices.
RECORDERS = (Role.SECRETARY, Role.ACCOUNTANT)
IMPORTERS = (Role.SECRETARY, Role.HR_CLERK)
EMPLOYEE = (Role.EMPLOYEE,)

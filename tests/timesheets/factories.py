"""Timesheets and leave for tests."""

from timesheets.services import approve_leave, request_leave


def approved_leave(person, symbol, start, end):
    leave = request_leave(actor=None, person=person, symbol=symbol, start=start, end=end)
    return approve_leave(actor=None, leave=leave)

from timesheets.services.leave import approve_leave, cancel_leave, request_leave, set_leave_opening
from timesheets.services.marks import fill_from_schedule, set_hours, set_marks

__all__ = [
    "approve_leave",
    "cancel_leave",
    "fill_from_schedule",
    "request_leave",
    "set_hours",
    "set_leave_opening",
    "set_marks",
]

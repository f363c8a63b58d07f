from timesheets.models.leave import LeaveCancellation, LeaveOpening, LeaveRecord
from timesheets.models.settings import OvertimeLimit, Symbol
from timesheets.models.sheets import PersonMonth, PunchLog, Submission

__all__ = [
    "LeaveCancellation",
    "LeaveOpening",
    "LeaveRecord",
    "OvertimeLimit",
    "PersonMonth",
    "PunchLog",
    "Submission",
    "Symbol",
]

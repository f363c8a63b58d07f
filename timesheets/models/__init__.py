from timesheets.models.leave import LeaveCancellation, LeaveOpening, LeaveRecord
from timesheets.models.settings import OvertimeLimit, Symbol
from timesheets.models.sheets import OwnEntry, PersonMonth, PunchLog, Submission

__all__ = [
    "LeaveCancellation",
    "LeaveOpening",
    "LeaveRecord",
    "OvertimeLimit",
    "OwnEntry",
    "PersonMonth",
    "PunchLog",
    "Submission",
    "Symbol",
]

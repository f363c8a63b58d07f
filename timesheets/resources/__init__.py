from timesheets.resources.leave import LeaveOpeningImporter
from timesheets.resources.marks import TimesheetImporter
from timesheets.resources.overtime import OvertimeImporter

__all__ = ["LeaveOpeningImporter", "OvertimeImporter", "TimesheetImporter"]

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from common.wording import phrase
from timesheets.models import LeaveCancellation, LeaveRecord


def altered_leave() -> Iterator[str]:
    template = _("The leave record “{leave}” was altered after it was decided.")
    records = LeaveRecord.objects.exclude(status=LeaveRecord.Status.WAITING, hash="")
    for leave in records.select_related("person", "symbol").iterator():
        if leave.hash != leave.expected_hash():
            yield phrase(template, leave=leave)
    for cancellation in LeaveCancellation.objects.iterator():
        if cancellation.hash != cancellation.expected_hash():
            yield phrase(template, leave=cancellation)

from collections.abc import Iterator

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common import registry
from common.access import Role, Viewer
from common.registry import MenuItem, Section, ToDo
from operations.models import Verification

registry.menu.register(MenuItem(Section.GOVERNANCE, _("Audit log"), "operations:audit_log", "history", 90))


@registry.to_dos.register
def altered_records(viewer: Viewer) -> Iterator[ToDo]:
    latest = Verification.objects.first() if viewer.has(Role.AUDITOR, Role.ADMINISTRATOR) else None
    if latest and latest.fault_count:
        title = gettext("The integrity check found altered or missing records")
        yield ToDo("integrity", title, reverse("operations:integrity"), timezone.localdate(latest.at))

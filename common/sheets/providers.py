from django.utils.translation import gettext_lazy as _

from common import registry
from common.registry import MenuItem, Section

registry.menu.register(MenuItem(Section.SETTINGS, _("Master data"), "admin:index", "table", 80))

from django.utils.translation import gettext_lazy as _

from common import registry
from common.registry import MenuItem, Section

registry.menu.register(MenuItem(Section.PEOPLE, _("Persons"), "people:persons", "users", 10))

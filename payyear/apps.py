from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PayYearConfig(AppConfig):
    name = "payyear"
    verbose_name = _("Pay year")

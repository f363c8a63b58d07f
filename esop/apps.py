from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class EsopConfig(AppConfig):
    name = "esop"
    verbose_name = _("ESOP")

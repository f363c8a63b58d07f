from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.rules.text import folded, name_sort_key
from people.models.organisation import Company


class Person(models.Model):
    """A person as one company knows them. Someone who moves within the group has a record in each."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="persons", verbose_name=_("Company"))
    code = models.CharField(_("Staff code"), max_length=30)
    full_name = models.CharField(_("Full name"), max_length=150)
    search_text = models.TextField(editable=False)
    sort_key = models.TextField(editable=False)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="persons",
        verbose_name=_("User account"),
    )
    birth_date = models.DateField(_("Date of birth"), null=True, blank=True)
    foreigner = models.BooleanField(_("A foreign national"), default=False)
    id_number = models.CharField(_("ID or passport number"), max_length=20, blank=True)
    id_issued_on = models.DateField(_("ID issued on"), null=True, blank=True)
    id_issuer = models.CharField(_("ID issued by"), max_length=150, blank=True)
    tax_code = models.CharField(_("Tax code"), max_length=20, blank=True)
    insurance_number = models.CharField(_("Social insurance number"), max_length=20, blank=True)
    address = models.CharField(_("Address"), max_length=255, blank=True)
    phone = models.CharField(_("Phone"), max_length=40, blank=True)
    email = models.EmailField(_("E-mail"), blank=True)
    bank_name = models.CharField(_("Bank"), max_length=100, blank=True)
    bank_account = models.CharField(_("Account number"), max_length=34, blank=True)
    custody_account = models.CharField(_("Securities account"), max_length=20, blank=True)
    broker = models.CharField(_("Securities firm"), max_length=150, blank=True)
    clock_number = models.CharField(_("Time clock number"), max_length=20, blank=True)
    union_member = models.BooleanField(_("A union member"), default=False)
    related_to_insider = models.BooleanField(_("A related person of an insider"), default=False)
    group_service_from = models.DateField(
        _("In the group since"),
        null=True,
        blank=True,
        help_text=_("Only if earlier than the first contract here, such as after a move within the group."),
    )

    class Meta:
        ordering = ["code"]
        verbose_name = _("Person")
        verbose_name_plural = _("Persons")
        constraints = [
            models.UniqueConstraint(
                fields=["company", "code"],
                name="staff_code_once",
                violation_error_message=_("Someone in the company already has this staff code."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.full_name} ({self.code})"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.index_name()
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("people:person", args=[self.pk])

    @staticmethod
    def choice_labels(persons: models.QuerySet["Person"], key: str) -> list[tuple[Any, str]]:
        rows = persons.order_by("sort_key").values_list(key, "full_name", "code")
        return [(value, f"{name} ({code})") for value, name, code in rows]

    def index_name(self) -> None:
        """Bulk writes skip `save`, and call this themselves."""
        self.search_text = folded(f"{self.code} {self.full_name}")
        self.sort_key = name_sort_key(self.full_name)


class Dependant(models.Model):
    """Counts for tax in each month from `first_month` to `last_month`, both held as first days."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="dependants", verbose_name=_("Person"))
    full_name = models.CharField(_("Dependant's name"), max_length=150, blank=True)
    relationship = models.CharField(_("Relationship"), max_length=50, blank=True)
    birth_date = models.DateField(_("Date of birth"), null=True, blank=True)
    tax_code = models.CharField(_("Tax code"), max_length=20, blank=True)
    first_month = models.DateField(_("Deducted from month"))
    last_month = models.DateField(_("Deducted until month"), null=True, blank=True)

    class Meta:
        ordering = ["first_month", "pk"]
        verbose_name = _("Dependant")
        verbose_name_plural = _("Dependants")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(last_month=None) | models.Q(last_month__gte=models.F("first_month")),
                name="dependant_months_in_order",
                violation_error_message=_("The end cannot be before the start."),
            )
        ]

    def __str__(self) -> str:
        return self.full_name or str(_("Dependant, name not entered"))

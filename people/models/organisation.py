import re

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

# 642, 6421 or 642.1, but not the 642.0 that a spreadsheet makes of a number.
ACCOUNT = re.compile(r"\d{3}\w*([.-](?!0+$)\w+)*", re.ASCII)


class Company(models.Model):
    class Exchange(models.TextChoices):
        HOSE = "HOSE", "HOSE"
        HNX = "HNX", "HNX"
        UPCOM = "UPCOM", "UPCoM"

    code = models.CharField(
        _("Company code"),
        max_length=20,
        unique=True,
        validators=[RegexValidator(r"^[A-Za-z0-9_-]+\Z", _("Use unaccented letters and digits only."))],
        help_text=_("A few letters, as in document numbers."),
    )
    name = models.CharField(_("Company name"), max_length=200)
    name_en = models.CharField(_("Name in English"), max_length=200, blank=True)
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="subsidiaries",
        verbose_name=_("Parent company"),
    )
    ownership_percent = models.DecimalField(
        _("Owned by the parent (%)"),
        max_digits=5,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(100)],
    )
    parent_body = models.CharField(
        _("Parent body"),
        max_length=200,
        blank=True,
        help_text=_("Printed above the company's name on documents."),
    )
    region = models.PositiveSmallIntegerField(
        _("Minimum-wage region"), choices=[(1, "I"), (2, "II"), (3, "III"), (4, "IV")], default=1
    )
    state_controlled = models.BooleanField(_("Controlled by the state"), default=False)
    place = models.CharField(
        _("Place on documents"), max_length=100, blank=True, help_text=_("Such as Hà Nội or Đà Nẵng.")
    )
    address = models.CharField(_("Address"), max_length=255, blank=True)
    phone = models.CharField(_("Phone"), max_length=40, blank=True)
    fax = models.CharField(_("Fax"), max_length=40, blank=True)
    email = models.EmailField(_("E-mail"), blank=True)
    website = models.URLField(_("Website"), blank=True)
    tax_code = models.CharField(_("Tax code"), max_length=20, blank=True)
    ticker = models.CharField(_("Ticker"), max_length=10, blank=True)
    exchange = models.CharField(_("Exchange"), max_length=5, choices=Exchange, blank=True)
    large = models.BooleanField(_("A large public company"), default=False)
    approvers_need_second_factor = models.BooleanField(
        _("Approvers must sign in with a one-time code"), default=False
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("Company")
        verbose_name_plural = _("Companies")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        ancestor = self.parent
        while ancestor:
            if ancestor.pk == self.pk:
                raise ValidationError(
                    {"parent": _("A company cannot be under itself or its own subsidiary.")}
                )
            ancestor = ancestor.parent
        if self.parent and self.ownership_percent is None:
            raise ValidationError({"ownership_percent": _("Say how much of it the parent owns.")})


class NamedInCompany(models.Model):
    company = models.ForeignKey(Company, models.PROTECT, related_name="%(class)ss", verbose_name=_("Company"))
    name = models.CharField(_("Name"), max_length=150)

    class Meta:
        abstract = True
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["company", "name"],
                name="%(class)s_name_once",
                violation_error_message=_("The company already has one with this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name


class Department(NamedInCompany):
    cost_account = models.CharField(
        _("Cost account"),
        max_length=20,
        default="642",
        help_text=_("Where its pay is booked: 622, 627, 641 or 642."),
    )

    class Meta(NamedInCompany.Meta):
        verbose_name = _("Department")
        verbose_name_plural = _("Departments")

    def clean(self) -> None:
        if self.cost_account and not ACCOUNT.fullmatch(self.cost_account):
            raise ValidationError({"cost_account": _("Give an account number, such as 642 or 6421.")})


class Office(models.TextChoices):
    """The posts that the law and the regulations treat apart."""

    CHAIR = "chair", _("Chair of the board")
    VICE_CHAIR = "vice-chair", _("Vice-chair of the board")
    BOARD_MEMBER = "board-member", _("Board member")
    HEAD_SUPERVISOR = "head-supervisor", _("Head supervisor")
    SUPERVISOR = "supervisor", _("Supervisor")
    CEO = "ceo", _("General director")
    DEPUTY_CEO = "deputy-ceo", _("Deputy general director")
    CHIEF_ACCOUNTANT = "chief-accountant", _("Chief accountant")
    BOARD_SECRETARY = "board-secretary", _("Board secretary")
    UNION_CHAIR = "union-chair", _("Union chair")


BOARD = (Office.CHAIR, Office.VICE_CHAIR, Office.BOARD_MEMBER)
SUPERVISORS = (Office.HEAD_SUPERVISOR, Office.SUPERVISOR)
EXECUTIVES = (Office.CEO, Office.DEPUTY_CEO, Office.CHIEF_ACCOUNTANT)


class Title(NamedInCompany):
    office = models.CharField(
        _("Office"),
        max_length=20,
        choices=Office,
        blank=True,
        help_text=_(
            "Only for the board, the supervisors, the executives, the secretary and the union chair."
        ),
    )

    class Meta(NamedInCompany.Meta):
        verbose_name = _("Job title")
        verbose_name_plural = _("Job titles")

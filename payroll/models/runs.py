from collections.abc import Iterable, Mapping
from datetime import date
from operator import itemgetter
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from common import clock
from common.models import AppendOnlyModel, DongField, FrozenRecordError
from common.rules.dates import Month
from common.wording import phrase
from payroll.models.policies import PayPolicy
from payroll.rules.seals import canonical, seal, seal_payslip
from people.models import Company, Person

APPROVED = "approved"


class FrozenOnceApproved(models.QuerySet):
    def update(self, **kwargs: Any) -> int:
        self._refuse_approved()
        return super().update(**kwargs)

    def delete(self) -> tuple[int, dict[str, int]]:
        self._refuse_approved()
        return super().delete()

    def _refuse_approved(self) -> None:
        if self.filter(**{self.model.status_path: APPROVED}).exists():
            raise FrozenRecordError(self.model._meta.label)


class RunRecord(models.Model):
    status_path = "run__status"

    objects = FrozenOnceApproved.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self._refuse_if_approved()
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self._refuse_if_approved()
        return super().delete(*args, **kwargs)

    def _refuse_if_approved(self) -> None:
        run_id = getattr(self, "run_id", self.pk)
        if run_id and PayRun.objects.filter(pk=run_id, status=APPROVED).exists():
            raise FrozenRecordError(self._meta.label)


class PayRun(RunRecord):
    """One of a month's two instalments: the advance, or the month's pay with the balance."""

    class Kind(models.TextChoices):
        ADVANCE = "advance", _("Mid-month advance")
        MONTH = "month", _("The month's pay")

    class Status(models.TextChoices):
        DRAFT = "draft", pgettext_lazy("pay run", "Draft")
        SUBMITTED = "submitted", pgettext_lazy("pay run", "Waiting for approval")
        APPROVED = "approved", pgettext_lazy("pay run", "Approved")

    status_path = "status"

    company = models.ForeignKey(Company, models.PROTECT, related_name="pay_runs")
    month = models.DateField(_("Month"))
    kind = models.CharField(_("Instalment"), max_length=10, choices=Kind, default=Kind.MONTH)
    status = models.CharField(_("Status"), max_length=10, choices=Status, default=Status.DRAFT)
    pay_date = models.DateField(_("Pay date"))
    # False while it follows the policy and the calendar.
    pay_date_chosen = models.BooleanField(default=False)
    policy = models.ForeignKey(PayPolicy, models.PROTECT, related_name="runs")
    # Undated settings as they were, for recomputing this month later: region, schedules, first day paid.
    basis = models.JSONField(default=dict)
    # By month and cause, a hash of the inputs that this run has settled that month on.
    stamps = models.JSONField(default=dict)
    # The earlier months that it posts differences for, each with the inputs that changed.
    adjusted = models.JSONField(default=dict)
    # By month and clause: [text, address].
    citations = models.JSONField(default=dict)
    notices = models.JSONField(default=list)
    # Advances changed by hand, by person: [amount, reason].
    edits = models.JSONField(default=dict)
    people = models.PositiveIntegerField(default=0)
    gross = DongField(default=0)
    payable = DongField(default=0)
    # Of the payslips, as computed. The approver approves this and no other.
    digest = models.CharField(max_length=64, blank=True)
    hash = models.CharField(max_length=64, blank=True)

    # Everyone who computed, changed or sent it. None of them may approve it.
    preparers = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+")
    prepared_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    prepared_at = models.DateTimeField(default=clock.now)
    returned_because = models.TextField(blank=True)
    approved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    approved_at = models.DateTimeField(null=True)
    # For the payroll sheet, as they were: company, address, and the three signers.
    heading = models.JSONField(default=dict)

    class Meta:
        ordering = ["-month", "-kind"]
        verbose_name = _("Pay run")
        constraints = [
            models.UniqueConstraint(fields=["company", "month", "kind"], name="pay_run_once"),
            models.CheckConstraint(
                condition=~models.Q(status=APPROVED)
                | (~models.Q(hash="") & models.Q(approved_at__isnull=False)),
                name="approved_run_is_sealed",
            ),
            models.CheckConstraint(
                condition=~models.Q(approved_by=models.F("prepared_by")), name="run_approved_by_someone_else"
            ),
        ]

    def __str__(self) -> str:
        return phrase(
            _("Advance for {month:month}") if self.is_advance else _("Pay for {month:month}"),
            month=self.month,
        )

    def get_absolute_url(self) -> str:
        return reverse("payroll:run", args=[self.pk])

    @property
    def period(self) -> Month:
        return Month.of(self.month)

    @property
    def is_advance(self) -> bool:
        return self.kind == self.Kind.ADVANCE

    @property
    def is_paid(self) -> bool:
        return self.is_approved and hasattr(self, "payment")

    @property
    def is_approved(self) -> bool:
        return self.status == APPROVED

    def expected_hash(self) -> str:
        identity = [
            self.company_id,
            self.month,
            self.kind,
            self.pay_date,
            self.prepared_by_id,
            self.approved_by_id,
        ]
        figures = [self.people, self.gross, self.payable, self.digest]
        return seal([identity, figures, self.basis, self.stamps, self.adjusted, self.citations, self.heading])

    @staticmethod
    def digest_of(payslip_hashes: Iterable[str]) -> str:
        return seal(sorted(payslip_hashes))


class Payslip(RunRecord):
    """A copy of all that it used. The columns are sums of `lines`; `workings` holds each line's steps."""

    run = models.ForeignKey(PayRun, models.PROTECT, related_name="payslips")
    person = models.ForeignKey(Person, models.PROTECT, related_name="payslips")
    pay_date = models.DateField()
    code = models.CharField(max_length=30)
    full_name = models.CharField(max_length=150)
    department = models.CharField(max_length=150, blank=True)
    title = models.CharField(max_length=150, blank=True)
    grade = models.CharField(max_length=20, blank=True)
    coefficient = models.CharField(max_length=12, blank=True)
    cost_account = models.CharField(max_length=20, blank=True)
    bank_name = models.CharField(max_length=100, blank=True)
    bank_account = models.CharField(max_length=34, blank=True)
    # The account in the person's last approved payment, where it was another.
    previous_account = models.CharField(max_length=140, blank=True)
    standard_days = models.DecimalField(max_digits=4, decimal_places=1, default=0)
    paid_days = models.DecimalField(max_digits=7, decimal_places=2, default=0)
    insured_salary = DongField(default=0)
    dependants = models.PositiveSmallIntegerField(default=0)
    tax_method = models.CharField(max_length=15, blank=True)

    gross = DongField(default=0)
    taxable_income = DongField(default=0)
    employee_insurance = DongField(default=0)
    income_tax = DongField(default=0)
    union_dues = DongField(default=0)
    other_deductions = DongField(default=0)
    net = DongField(default=0)
    advance = DongField(default=0)
    brought_forward = DongField(default=0)
    carried_forward = DongField(default=0)
    payable = DongField(default=0)
    employer_insurance = DongField(default=0)
    union_fee = DongField(default=0)

    # Some of its lines belong to earlier months.
    adjusts = models.BooleanField(default=False)
    hash = models.CharField(max_length=64)
    # Last, so that SQLite reads the figures without passing over them.
    lines = models.JSONField()
    workings = models.JSONField()

    class Meta:
        verbose_name = _("Payslip")
        indexes = [
            models.Index(fields=["run", "code"], name="payslip_by_code"),
            models.Index(
                fields=["run"],
                condition=models.Q(carried_forward__gt=0) | models.Q(brought_forward__gt=0),
                name="payslip_with_debt",
            ),
        ]
        constraints = [
            models.UniqueConstraint(fields=["run", "person"], name="one_payslip_a_run"),
            models.CheckConstraint(condition=models.Q(payable__gte=0), name="payable_not_negative"),
            models.CheckConstraint(
                condition=models.Q(
                    net=models.F("gross")
                    - models.F("employee_insurance")
                    - models.F("income_tax")
                    - models.F("union_dues")
                    - models.F("other_deductions")
                ),
                name="net_is_gross_less_deductions",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.run}: {self.full_name} ({self.code})"

    def get_absolute_url(self) -> str:
        return reverse("payroll:payslip", args=[self.pk])

    def expected_hash(self) -> str:
        columns = sealed_columns({name: getattr(self, name) for name in SEALED})
        return seal_payslip(columns, canonical(self.lines), canonical(self.workings))


# Every column of a payslip but its run, its hash and its JSON.
SEALED = (
    *("pay_date", "standard_days", "paid_days", "person_id", "code", "full_name", "department", "title"),
    *("grade", "coefficient", "cost_account", "bank_name", "bank_account", "previous_account"),
    *("insured_salary", "dependants", "tax_method", "gross", "taxable_income", "employee_insurance"),
    *("income_tax", "union_dues", "other_deductions", "net", "advance", "brought_forward"),
    *("carried_forward", "payable", "employer_insurance", "union_fee", "adjusts"),
)
_plain_columns = itemgetter(*SEALED[3:])


def sealed_columns(values: Mapping[str, Any]) -> list[Any]:
    """In the order of `SEALED`, as both the hash and the database take them."""
    days = f"{values['standard_days']:.1f}", f"{values['paid_days']:.2f}"
    return [values["pay_date"].isoformat(), *days, *_plain_columns(values)]


class Posting(RunRecord):
    """An index of the lines that are posted once by their source, so that none is posted again."""

    run = models.ForeignKey(PayRun, models.PROTECT, related_name="postings")
    person = models.ForeignKey(Person, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20)
    source = models.CharField(max_length=100)
    label = models.TextField(blank=True)
    amount = DongField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["run", "person", "kind", "source"], name="posting_once")
        ]

    def __str__(self) -> str:
        return self.source


class PaymentRecord(AppendOnlyModel):
    run = models.OneToOneField(PayRun, models.PROTECT, related_name="payment")
    paid_on = models.DateField(_("Paid on"))
    reference = models.CharField(_("Bank order or voucher number"), max_length=100)
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return self.reference


class PayQuery(models.Model):
    """An employee's question about one line of an approved payslip."""

    # The database still guards the key. With no cascade to look for, a draft's payslips go in one query.
    payslip = models.ForeignKey(Payslip, models.DO_NOTHING, related_name="queries")
    line = models.PositiveSmallIntegerField()
    question = models.TextField(_("Your question"), max_length=2000)
    asked_at = models.DateTimeField(default=clock.now)
    answer = models.TextField(_("The answer"), max_length=2000, blank=True)
    answered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("Question about a payslip")

    def __str__(self) -> str:
        return str(self.payslip)

    @property
    def asked_on(self) -> date:
        return timezone.localdate(self.asked_at)

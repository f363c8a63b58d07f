"""Hooks of the people records and the timesheets, and the check for altered pay."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from common import registry
from common.rules.dates import Month
from payroll.computing.month import INDEXED
from payroll.models import PayPolicy, PayRun
from payroll.selectors.lines import approved_runs, paid_through
from payroll.selectors.policies import policy_for
from payroll.services.policies import give_defaults
from people import hooks as people_hooks
from people.models import Company
from timesheets import hooks as timesheet_hooks

people_hooks.company_created.register(give_defaults)
people_hooks.paid_through.register(paid_through)


@timesheet_hooks.pay_window.register
def pay_window(company: Company, month: Month) -> timesheet_hooks.PayWindow:
    basis = approved_runs(company).values_list("basis", flat=True).first()
    read_through = date.fromisoformat(basis["window"][0]) if basis else None
    return timesheet_hooks.PayWindow(month.day(policy_for(company, month).cutoff_day), read_through)


@registry.verifiers.register
def verify_runs() -> Iterator[str]:
    for run in PayRun.objects.filter(status=PayRun.Status.APPROVED).select_related("company"):
        names, hashes, indexed = {"company": run.company.code, "run": run}, [], set()
        for payslip in run.payslips.iterator(chunk_size=500):
            hashes.append(payslip.hash)
            if payslip.hash != payslip.expected_hash():
                yield _("%(company)s, %(run)s: the payslip of %(code)s has been altered.") % {
                    **names,
                    "code": payslip.code,
                }
                continue
            posted = (line for line in payslip.lines if line["kind"] in INDEXED)
            indexed |= {(payslip.person_id, line["kind"], line["source"], line["amount"]) for line in posted}
        postings = set(run.postings.values_list("person", "kind", "source", "amount"))
        if run.hash != run.expected_hash() or run.digest != PayRun.digest_of(hashes) or postings != indexed:
            yield _("%(company)s, %(run)s: the run is not as it was approved.") % names


@registry.verifiers.register
def verify_policies() -> Iterator[str]:
    for version in PayPolicy.objects.exclude(document=None).select_related("company"):
        if version.hash != version.expected_hash():
            yield _("%(company)s: the pay policy “%(name)s” has been altered.") % {
                "company": version.company.code,
                "name": version,
            }

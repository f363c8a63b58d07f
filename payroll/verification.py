"""What `verify` checks: approved runs, their payslips, and adopted policies."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from common import registry
from payroll.models import PayPolicy, PayRun
from payroll.rules.lines import INDEXED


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

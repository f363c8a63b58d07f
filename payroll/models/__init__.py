from payroll.models.books import Books, TaxYearEntry
from payroll.models.items import (
    ExtraDuty,
    InsuranceAgreement,
    ItemGrant,
    LeavingTerms,
    OneOff,
    PayItem,
    StoppageAgreement,
)
from payroll.models.policies import PayPolicy, ScaleRow, StatutoryRow
from payroll.models.runs import PaymentRecord, PayQuery, PayRun, Payslip, Posting
from payroll.parallel.models import ParallelSheet

__all__ = [
    "Books",
    "ExtraDuty",
    "InsuranceAgreement",
    "ItemGrant",
    "LeavingTerms",
    "OneOff",
    "ParallelSheet",
    "PayItem",
    "PayPolicy",
    "PayQuery",
    "PayRun",
    "PaymentRecord",
    "Payslip",
    "Posting",
    "ScaleRow",
    "StatutoryRow",
    "StoppageAgreement",
    "TaxYearEntry",
]

"""Payslips as ready database rows.

Building a model and preparing its 35 fields costs more than computing the pay, so a run goes round both.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from common.bulk import insert_rows
from payroll.models import PayRun, Payslip
from payroll.models.payslips import SEALED, sealed_columns
from payroll.rules.lines import Line
from payroll.rules.seals import canonical, seal_payslip

DEFAULTS = {name: Payslip._meta.get_field(name).get_default() for name in SEALED}  # type: ignore[union-attr]
COLUMNS = ("run_id", "hash", "lines", "workings", *SEALED)


class PayslipRow(NamedTuple):
    gross: int
    payable: int
    hash: str
    lines: str
    workings: str
    columns: list[Any]


def payslip_row(values: Mapping[str, Any], lines: Sequence[Line]) -> PayslipRow:
    """`values` are by field name; the rest take the model's defaults."""
    values = {**DEFAULTS, **values}
    columns = sealed_columns(values)
    entries = canonical([line.stored() for line in lines])
    workings = canonical([line.working() for line in lines])
    return PayslipRow(
        values["gross"],
        values["payable"],
        seal_payslip(columns, entries, workings),
        entries,
        workings,
        columns,
    )


def insert_payslips(run: PayRun, rows: Sequence[PayslipRow]) -> None:
    insert_rows(Payslip, COLUMNS, ([run.pk, row.hash, row.lines, row.workings, *row.columns] for row in rows))

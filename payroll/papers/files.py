"""Naming and joining a run's files."""

from collections.abc import Iterable
from io import BytesIO

from pypdf import PdfWriter

from payroll.models import PayRun


def joined(parts: Iterable[bytes]) -> bytes:
    writer, output = PdfWriter(), BytesIO()
    for part in parts:
        writer.append(BytesIO(part))
    writer.write(output)
    return output.getvalue()


def file_name(run: PayRun, stem: str, extension: str) -> str:
    instalment = "-tam-ung" if run.is_advance else ""
    return (
        f"{stem}{instalment}-{run.company.code}-{run.period}{'' if run.is_approved else '-nhap'}.{extension}"
    )

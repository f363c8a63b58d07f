from payroll.models import PayRun


def file_name(run: PayRun, stem: str, extension: str) -> str:
    instalment = "-tam-ung" if run.is_advance else ""
    return (
        f"{stem}{instalment}-{run.company.code}-{run.period}{'' if run.is_approved else '-nhap'}.{extension}"
    )

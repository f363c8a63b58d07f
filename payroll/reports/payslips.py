from payroll.papers.payslips import payslip_pdf

__all__ = ["payslip_pdf"]

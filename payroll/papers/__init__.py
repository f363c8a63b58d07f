"""What goes on paper: payslips, the payroll sheet, and the decision that issues a policy."""

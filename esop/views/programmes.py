from common.access import Role
from common.views import DetailPage
from esop.models import Programme, Roster


class ProgrammePage(DetailPage[Programme]):
    roles = (Role.SECRETARY, Role.HR_CLERK, Role.ACCOUNTANT, Role.AUDITOR)
    queryset = Programme.objects.all()


class RosterPage(DetailPage[Roster]):
    roles = ProgrammePage.roles
    queryset = Roster.objects.all()
    company_path = "round__programme__company"

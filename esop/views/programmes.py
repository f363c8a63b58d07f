from common.access import Role
from common.views import DetailPage
from esop.models import Programme


class ProgrammePage(DetailPage[Programme]):
    roles = (Role.SECRETARY, Role.HR_CLERK, Role.ACCOUNTANT, Role.AUDITOR)
    queryset = Programme.objects.all()

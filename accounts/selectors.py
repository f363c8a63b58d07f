from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django_otp.plugins.otp_totp.models import TOTPDevice

from common.access import Role, Viewer
from common.models import User
from people.models import Person, RoleGrant

APPROVERS = (Role.PAY_APPROVER, Role.SECRETARY)
LOCAL_HOSTS = {"127.0.0.1", "localhost", "[::1]", "testserver"}


def accounts_in(company_ids: list[int]) -> QuerySet[User]:
    granted = RoleGrant.objects.filter(company__in=company_ids).values("user")
    linked = Person.objects.filter(company__in=company_ids, user__isnull=False).values("user")
    return User.objects.filter(Q(pk__in=granted) | Q(pk__in=linked)).order_by("username")


def second_factor(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=user, confirmed=True).first()


def needs_second_factor(viewer: Viewer) -> bool:
    approves_in = viewer.company_ids(*APPROVERS)
    return any(
        company.approvers_need_second_factor for company in viewer.companies if company.pk in approves_in
    )


def is_locked_out(user: User) -> bool:
    recent = AccessAttempt.objects.filter(
        username=user.username, attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    return sum(attempt.failures_since_start for attempt in recent) >= settings.AXES_FAILURE_LIMIT


def first_run_code() -> str:
    """Keeps a stranger on the network from becoming the first administrator. Empty when only this machine is served."""
    if set(settings.ALLOWED_HOSTS) <= LOCAL_HOSTS:
        return ""
    return salted_hmac("first-run", "", secret=str(settings.SECRET_KEY)).hexdigest()[:12]

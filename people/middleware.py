from django.conf import settings
from django.http import HttpRequest, HttpResponseBase, QueryDict

from common.middleware import Handler
from common.models import User
from people.access import viewer_for

IN_COMPANY = "in_company"


def viewer(get_response: Handler) -> Handler:
    """Sets `request.viewer`. The company is the one that the request names, or else the last one used."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if not isinstance(request.user, User):
            return get_response(request)
        named = request.GET.get(IN_COMPANY) or request.POST.get(IN_COMPANY, "")
        if IN_COMPANY in request.GET:  # Lists would take it for a filter.
            query = request.GET.copy()
            del query[IN_COMPANY]
            request.GET = QueryDict(query.urlencode())
        remembered = _company_id(request.COOKIES.get(IN_COMPANY, ""))
        current = viewer_for(request.user, remembered)
        current.enter(_company_id(named))
        request.viewer = current  # type: ignore[attr-defined]
        response = get_response(request)
        # Not in the session: on SQLite that write would make a mere read wait behind a pay run.
        if len(current.companies) > 1 and remembered != current.company.pk:
            secure = settings.SESSION_COOKIE_SECURE
            response.set_cookie(
                IN_COMPANY, str(current.company.pk), secure=secure, httponly=True, samesite="Lax"
            )
        return response

    return middleware


def _company_id(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 19 else None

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
        current = viewer_for(request.user, request.session.get(IN_COMPANY))
        if named.isdecimal() and len(named) < 19:
            current.enter(int(named))
        request.viewer = current  # type: ignore[attr-defined]
        response = get_response(request)
        signed_in = request.user.is_authenticated
        if signed_in and len(current.companies) > 1 and request.session.get(IN_COMPANY) != current.company.pk:
            request.session[IN_COMPANY] = current.company.pk
        return response

    return middleware

from django.http import HttpRequest, HttpResponseBase

from common.middleware import Handler


def pdf_previews(get_response: Handler) -> Handler:
    """Our own pages may show a PDF in a frame. Everything else is sent with X-Frame-Options: DENY."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if response.get("Content-Type") == "application/pdf":
            response.setdefault("X-Frame-Options", "SAMEORIGIN")
        return response

    return middleware

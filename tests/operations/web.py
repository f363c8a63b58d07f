"""Requests to a server that the test started on loopback."""

import re
from http.client import HTTPConnection
from urllib.parse import urlencode

from tests.factories import PASSWORD

SIGN_IN = "/accounts/sign-in/"


def ask(port, path, body=None, **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    if body:
        headers["Content-Type"] = "application/x-www-form-urlencoded"
    try:
        connection.request("POST" if body else "GET", path, body and urlencode(body), headers)
        response = connection.getresponse()
        response.text = response.read().decode(errors="replace")
    finally:
        connection.close()
    return response


def hidden_fields(page):
    return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page.text))


def cookies_of(response):
    return "; ".join(cookie.partition(";")[0] for cookie in response.headers.get_all("Set-Cookie"))


def sign_in(port, username, **headers):
    form = ask(port, SIGN_IN, **headers)
    fields = {**hidden_fields(form), "username": username, "password": PASSWORD}
    response = ask(port, SIGN_IN, fields, Cookie=cookies_of(form), **headers)
    assert response.status == 302
    return response

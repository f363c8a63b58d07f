import re
import time
from datetime import timedelta

import pytest
from django.urls import reverse
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts import selectors
from accounts.middleware import LAST_SEEN
from accounts.models import SignInCode
from common import clock
from common.access import Role
from common.models import User
from people.models import Company
from tests.factories import PASSWORD, hire, make_company, make_user

NEW = {"password": "trăng lên đầu núi", "again": "trăng lên đầu núi"}
FIRST_RUN = {
    "name": "Công ty Mới",
    "code": "MOI",
    "full_name": "Lê An",
    "username": "An",
    "roles": ["hr-clerk"],
    **NEW,
}


def codes_in(text):
    return list(dict.fromkeys(re.findall(r"[A-Z2-9]{4}-[A-Z2-9]{4}-[A-Z2-9]{4}", text)))


def sign_in(client, user, password=PASSWORD):
    return client.post(reverse("accounts:sign_in"), {"username": user.username.upper(), "password": password})


def signed_in(client):
    return client.get("/").status_code == 200


def test_the_first_run_makes_the_company_and_its_administrator_once(db, client):
    assert client.get("/", follow=True).request["PATH_INFO"] == reverse("accounts:first_run")
    assert "Các bước thiết lập" in client.post(reverse("accounts:first_run"), FIRST_RUN, follow=True).text
    assert set(Company.objects.get(code="MOI").grants.values_list("role", flat=True)) == {
        "administrator",
        "hr-clerk",
    }
    client.logout()
    client.post(reverse("accounts:first_run"), {**FIRST_RUN, "username": "second"})
    assert User.objects.get().username == "an"


def test_on_a_network_the_first_run_needs_the_servers_code(db, client, settings):
    settings.ALLOWED_HOSTS = ["testserver", "luong.example"]
    client.post(reverse("accounts:first_run"), {**FIRST_RUN, "setup_code": "guess"})
    assert not User.objects.exists()
    client.post(reverse("accounts:first_run"), {**FIRST_RUN, "setup_code": selectors.first_run_code()})
    assert User.objects.exists()


def test_employees_get_codes_in_bulk_and_each_works_once(company, client_as, client):
    people = [hire(company, "A1"), hire(company, "A2")]
    page = client_as(make_user(company, Role.HR_CLERK)).post(reverse("accounts:invite_employees"))
    first, second = codes_in(page.text)
    activate = reverse("accounts:activate")
    assert (
        "quá dễ đoán"
        in client.post(activate, {"code": first, "password": "1234567890", "again": "1234567890"}).text
    )
    assert (
        "sx.a1" in client.post(activate, {"code": first.lower().replace("-", " "), **NEW}, follow=True).text
    )
    assert [client.get(person.get_absolute_url()).status_code for person in people] == [200, 404]
    assert "đã dùng" in client.post(activate, {"code": first, **NEW}).text
    with clock.at(clock.now() + timedelta(days=15)):
        assert "hết hạn" in client.post(activate, {"code": second, **NEW}).text


def test_a_code_needs_authority_over_every_role_of_the_account(company, client_as):
    person = hire(company)
    approver = make_user(company, Role.PAY_APPROVER, person=person)
    client_as(make_user(company, Role.HR_CLERK)).post(reverse("accounts:invite_person", args=[person.pk]))
    approver.grants.create(company=make_company("KH", "Công ty Khác"), role=Role.ACCOUNTANT)
    page = client_as(make_user(company, Role.ADMINISTRATOR)).post(
        reverse("accounts:new_code", args=[approver.pk])
    )
    assert "Công ty Khác" in page.text
    assert not SignInCode.objects.exists()


def test_a_mailed_reset_ends_the_old_sessions_and_tells_nothing_of_unknown_names(
    company, client, client_as, settings, mailoutbox
):
    settings.EMAIL_HOST = "127.0.0.1"
    user = make_user(company, Role.ACCOUNTANT)
    User.objects.update(email="an@sx.example")
    old_session = client_as(user)
    answers = [
        client.post(reverse("accounts:forgotten"), {"username": name}).url
        for name in (user.username, user.username, "x")
    ]
    assert (len(set(answers)), len(mailoutbox)) == (1, 1)
    client.post(reverse("accounts:activate"), {"code": codes_in(mailoutbox[0].body)[0], **NEW})
    assert (signed_in(client), signed_in(old_session)) == (True, False)


@pytest.mark.parametrize(("failures", "locked"), [(4, False), (5, True)])
def test_five_wrong_passwords_lock_the_account_until_it_is_unlocked(
    company, client, client_as, failures, locked
):
    user = make_user(company, Role.ACCOUNTANT)
    for _ in range(failures):
        sign_in(client, user, "sai")
    assert selectors.is_locked_out(user) == locked
    sign_in(client, user)
    assert signed_in(client) != locked
    client_as(make_user(company, Role.ADMINISTRATOR)).post(reverse("accounts:unlock", args=[user.pk]))
    sign_in(client, user)
    assert signed_in(client)


@pytest.mark.parametrize(("minutes", "stays"), [(29, True), (31, False)])
def test_an_idle_user_is_signed_out(company, client_as, minutes, stays):
    client = client_as(make_user(company, Role.ACCOUNTANT))
    session = client.session
    session[LAST_SEEN] = int(time.time()) - minutes * 60
    session.save()
    assert signed_in(client) == stays


def test_a_company_can_require_a_second_factor_of_approvers(company, client, client_as):
    Company.objects.update(approvers_need_second_factor=True)
    assert signed_in(client_as(make_user(company, Role.HR_CLERK)))
    user = make_user(company, Role.PAY_APPROVER)
    sign_in(client, user)
    setup = client.get("/people/", follow=True).request["PATH_INFO"]
    assert setup == reverse("accounts:add_second_factor")
    key = bytes.fromhex(client.session["second_factor_key"])
    client.post(setup, {"token": "12345x"})
    assert not TOTPDevice.objects.exists()
    client.post(setup, {"token": totp(key)})
    assert signed_in(client)

    client.logout()
    sign_in(client, user)
    for page in ("/people/", "/admin/", setup):
        assert client.get(page).url.startswith(reverse("accounts:second_step"))
    client.post(reverse("accounts:second_step"), {"token": totp(key, drift=1)})
    assert signed_in(client)


def test_the_last_administrator_keeps_the_role(company, client_as):
    user = make_user(company, Role.ADMINISTRATOR)
    assert "ít nhất một" in client_as(user).post(reverse("accounts:revoke", args=[user.grants.get().pk])).text


def test_an_administrator_opens_a_timekeepers_account(company, client_as):
    department = hire(company).contracts.get().department
    client = client_as(make_user(company, Role.ADMINISTRATOR))
    values = {"full_name": "Lê Huệ", "username": "hue", "roles": ["timekeeper"]}
    assert "Hãy chọn phòng ban" in client.post(reverse("accounts:add_account"), values).text
    assert (
        len(
            codes_in(
                client.post(reverse("accounts:add_account"), {**values, "department": department.pk}).text
            )
        )
        == 1
    )
    assert User.objects.get(username="hue").grants.get().department == department

import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.services.codes import use_code
from common import audit
from common.access import Role
from tests.factories import make_user


@pytest.mark.parametrize(("flags", "phones_left"), [((), 1), (("--lost-phone",), 0)])
def test_the_only_administrator_is_let_back_in_from_the_server(company, flags, phones_left):
    user, printed = make_user(company, Role.ADMINISTRATOR), StringIO()
    TOTPDevice.objects.create(user=user, confirmed=True)
    call_command("recover_account", user.username, *flags, stdout=printed)
    assert audit.history(user).first().action == "Gave a sign-in code"
    code = re.findall(r"code=(\S+)", printed.getvalue())[0]
    assert use_code(code=code, password="một mật khẩu mới") == user
    assert TOTPDevice.objects.count() == phones_left


def test_an_unknown_name_is_bad_input(company):
    with pytest.raises(CommandError, match="“ai”") as refused:
        call_command("recover_account", "ai")
    assert refused.value.returncode == 2

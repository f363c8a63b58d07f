from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import AuthenticationForm

from common.access import PUBLIC
from common.forms import Grouped


class SignInForm(Grouped, AuthenticationForm):
    pass


class SignIn(auth_views.LoginView):
    roles = PUBLIC
    template_name = "accounts/sign_in.html"
    form_class = SignInForm


class SignOut(auth_views.LogoutView):
    roles = PUBLIC

"""The administrator's pages for accounts and roles."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts import forms, selectors
from accounts.services import codes, users
from accounts.tables import AccountTable
from accounts.views.invitations import ShowsSlips
from common.access import Role
from common.models import User
from common.views import Action, DeletePage, DetailPage, EditPage, Endpoint, FormPage, ListPage, Record
from common.views.base import Crumb
from people.models import Person, RoleGrant
from people.services.companies import revoke_role

TITLE = _("Accounts and roles")
READERS = (Role.ADMINISTRATOR, Role.AUDITOR)


def account_url(user: User) -> str:
    return reverse("accounts:account", args=[user.pk])


class UnderAccounts(Endpoint):
    roles: Any = (Role.ADMINISTRATOR,)

    def get_crumbs(self) -> list[Crumb]:
        return [(TITLE, reverse("accounts:accounts"))]


class OneAccount(UnderAccounts, Record[User]):
    """An account belongs to no company: it is found through its roles and records in the current one."""

    queryset = User.objects.all()

    def get_queryset(self) -> QuerySet[User]:
        return selectors.accounts_in([self.company.pk])

    def authorise(self) -> None:
        Endpoint.authorise(self)
        self.record = get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    def get_crumbs(self) -> list[Crumb]:
        return [*super().get_crumbs(), (self.record.username, account_url(self.record))]


class AccountList(ListPage):
    roles = READERS
    title = TITLE
    table_class = AccountTable
    search_fields = ("username", "full_name")

    def get_rows(self) -> QuerySet[User]:
        return selectors.accounts_in([self.company.pk]).prefetch_related(
            Prefetch("grants", self.company.grants.all(), "grants_here"),
            Prefetch("persons", self.company.persons.all(), "persons_here"),
        )

    def get_actions(self) -> list[Action]:
        return [
            Action(_("Open an account"), reverse("accounts:add_account"), "user-plus", primary=True),
            Action(_("Give a role"), reverse("accounts:grant"), "plus"),
        ]


class AccountPage(OneAccount, DetailPage[User]):
    roles = READERS
    template_name = "accounts/account.html"

    def get_crumbs(self) -> list[Crumb]:
        return super().get_crumbs()[:1]

    def get_actions(self) -> list[Action]:
        pk = self.record.pk
        actions = [
            Action(_("Edit the details"), reverse("accounts:edit_account", args=[pk]), "pencil"),
            Action(_("Give a sign-in code"), reverse("accounts:new_code", args=[pk]), "key"),
        ]
        if selectors.is_locked_out(self.record):
            actions.append(
                Action(
                    _("Unlock the account"), reverse("accounts:unlock", args=[pk]), "lock-open", primary=True
                )
            )
        if selectors.second_factor(self.record):
            url = reverse("accounts:remove_second_factor", args=[pk])
            actions.append(Action(_("Turn off two-step sign-in"), url, minor=True))
        return actions

    def get_facts(self) -> list[tuple[Any, Any]]:
        user = self.record
        return [
            (_("User name"), user.username),
            (_("E-mail"), user.email),
            (_("Last signed in"), user.last_login),
            (_("May sign in"), _("yes") if user.is_active else _("no")),
            (_("Two-step sign-in"), _("yes") if selectors.second_factor(user) else _("no")),
        ]

    def get_context(self) -> dict[str, Any]:
        return {
            "grants": self.record.grants.filter(company=self.company).select_related("department", "user"),
            "person": self.record.persons.filter(company=self.company).first(),
            "grant_url": f"{reverse('accounts:grant')}?user={self.record.pk}",
        }


class AddAccount(UnderAccounts, ShowsSlips):
    title = _("Open an account")
    intro = _("You get a one-time code to hand over. They choose their own password with it.")
    form_class = forms.NewAccountForm
    submit_label = _("Open an account")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"company": self.company}

    def submit(self, form: forms.NewAccountForm) -> HttpResponse:
        values = dict(form.cleaned_data)
        user = User(**{name: values.pop(name) for name in ("username", "full_name", "email")})
        return self.show([users.create_account(actor=self.actor, company=self.company, user=user, **values)])


class Grant(UnderAccounts, FormPage):
    title = _("Give a role")
    form_class = forms.GrantForm

    def get_form_kwargs(self) -> dict[str, Any]:
        accounts = selectors.accounts_in(self.viewer.company_ids(Role.ADMINISTRATOR))
        return {
            "company": self.company,
            "accounts": accounts,
            "initial": {"user": self.request.GET.get("user")},
        }

    def submit(self, form: forms.GrantForm) -> str:
        users.grant_roles(actor=self.actor, company=self.company, **form.cleaned_data)
        return account_url(form.cleaned_data["user"])


class Revoke(UnderAccounts, DeletePage[RoleGrant]):
    queryset = RoleGrant.objects.select_related("user", "company")

    def delete_record(self) -> None:
        revoke_role(actor=self.actor, grant=self.record)


class EditAccount(OneAccount, EditPage):
    title = _("Edit the details")
    form_class = forms.AccountForm

    def submit(self, form: forms.AccountForm) -> str:
        users.save_account(actor=self.actor, company=self.company, user=form.instance)
        return account_url(self.record)


class LinkPerson(OneAccount, FormPage):
    title = _("Link to a staff record")
    form_class = forms.LinkForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"company": self.company}

    def submit(self, form: forms.LinkForm) -> str:
        users.link_person(actor=self.actor, user=self.record, person=form.cleaned_data["person"])
        return account_url(self.record)


class UnlinkPerson(UnderAccounts, Record[Person], FormPage):
    queryset = Person.objects.filter(user__isnull=False)
    title = submit_label = _("Unlink the staff record")
    intro = _("The account will no longer see this person's payslips and shares.")
    dangerous = True

    def submit(self, form: Any) -> str:
        users.unlink_person(actor=self.actor, person=self.record)
        return reverse("accounts:accounts")


class NewCode(OneAccount, ShowsSlips):
    title = _("Give a sign-in code")
    intro = _("With the code they choose a new password. Any earlier code stops working.")

    def submit(self, form: Any) -> HttpResponse:
        return self.show([codes.issue_code(actor=self.actor, company=self.company, user=self.record)])


class Unlock(OneAccount, FormPage):
    title = submit_label = _("Unlock the account")
    intro = _("Five wrong passwords lock an account for 15 minutes.")

    def submit(self, form: Any) -> str:
        users.unlock(actor=self.actor, company=self.company, user=self.record)
        return account_url(self.record)


class RemoveSecondFactor(OneAccount, FormPage):
    title = submit_label = _("Turn off two-step sign-in")
    intro = _("For a lost phone. Make sure that the request really comes from the account's owner.")
    dangerous = True

    def submit(self, form: Any) -> str:
        users.remove_second_factor(actor=self.actor, company=self.company, user=self.record)
        return account_url(self.record)

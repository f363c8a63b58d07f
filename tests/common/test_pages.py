from datetime import UTC, date, datetime, timedelta

import pytest
from django import forms
from django.core.paginator import Paginator
from django.template.loader import render_to_string
from django.utils import timezone

from common import clock, registry, selectors
from common.access import Role
from common.forms import Form, MonthField
from common.models import Job
from common.registry import Panel, SearchHit, ToDo
from common.widgets import control
from people.access import viewer_for
from tests.factories import hire, make_person, make_user
from tests.governance.factories import issued_document


def drawn(field, **arguments):
    return control(type("OneField", (Form,), {"it": field})(**arguments)["it"])


CHOICES = [("", "---------"), (1, "Kho <A>"), (2, "Xưởng")]


@pytest.mark.parametrize(("required", "words"), [(True, "Chọn…"), (False, "Không chọn")])
def test_a_drop_downs_empty_option_has_words(required, words):
    html = drawn(forms.ChoiceField(choices=CHOICES, required=required))
    assert f'<option value="" selected>{words}</option>' in html
    assert '<option value="1">Kho &lt;A&gt;</option>' in html
    assert "data-search" not in html


def test_a_drop_down_keeps_what_was_chosen_and_a_fixed_one_offers_nothing_else():
    assert '<option value="2" selected>' in drawn(forms.ChoiceField(choices=CHOICES), data={"it": "2"})
    assert drawn(forms.ChoiceField(choices=CHOICES, initial=2, disabled=True)).count("<option") == 1


def test_a_list_of_people_is_by_given_name_and_takes_one_query_for_its_options(
    company, django_assert_max_num_queries
):
    people = [make_person(company, code, name) for code, name in (("A1", "An Văn Yên"), ("Z9", "Vũ Thị An"))]
    with django_assert_max_num_queries(1):
        html = drawn(forms.ModelChoiceField(company.persons.all()), initial={"it": people[0].pk})
    assert (
        f'<option value="{people[1].pk}">{people[1]}</option><option value="{people[0].pk}" selected>{people[0]}<'
        in html
    )


def test_a_drop_down_keeps_its_groups():
    assert '<optgroup label="Nhóm">' in drawn(forms.ChoiceField(choices=[("Nhóm", CHOICES[1:])]))


@pytest.mark.parametrize(("given", "shown"), [("2026-12", "12/2026"), ("13/2026", "13/2026")])
def test_a_month_from_a_link_shows_as_offices_write_it_and_a_wrong_one_as_typed(given, shown):
    assert f'value="{shown}"' in drawn(MonthField(), initial={"it": given})


def test_a_long_list_links_its_ends_and_the_pages_nearby(rf):
    page = Paginator(range(5000), 50).page(40)
    html = render_to_string("common/pager.html", {"page": page}, rf.get("/", {"q": "an"}))
    linked = [number for number in range(1, 101) if f'href="?q=an&amp;page={number}">{number}<' in html]
    assert linked == [1, 38, 39, 41, 42, 100]


def test_what_waits_now_comes_after_this_weeks_deadlines_and_before_later_ones(company, monkeypatch):
    days = {
        "in 8 days": date(2026, 4, 9),
        "waiting": None,
        "in 7 days": date(2026, 4, 8),
        "late": date(2026, 3, 2),
    }
    days["at nine in 7 days"] = datetime(2026, 4, 8, 2, tzinfo=UTC)
    monkeypatch.setattr(
        registry, "to_dos", [lambda _: [ToDo(key, key, "/", day) for key, day in days.items()]]
    )
    with clock.at(date(2026, 4, 1)):
        found = selectors.to_dos(viewer_for(make_user(company, Role.ACCOUNTANT)))
    assert [each.key for each in found] == ["late", "at nine in 7 days", "in 7 days", "waiting", "in 8 days"]


@pytest.mark.parametrize(("roles", "folded"), [((), False), ((Role.HR_CLERK,), True)])
def test_an_office_users_own_pay_is_folded_away_on_the_home_page(
    company, client_as, monkeypatch, roles, folded
):
    own = Panel("common/link_row.html", {"label": "Lương", "figure": "9.876.000 đ"})
    monkeypatch.setattr(registry, "home_panels", [lambda _: own])
    html = client_as(make_user(company, *roles, person=hire(company))).get("/").text
    assert ('<details class="own-panels">' in html.partition("9.876.000 đ")[0]) == folded
    assert "9.876.000 đ" in html


def test_the_home_page_leads_back_to_ones_own_unfinished_and_lately_failed_work(company, client_as):
    user = make_user(company, Role.HR_CLERK)

    def job(title, status, hours_ago=0, by=user):
        heartbeat = timezone.now() - timedelta(hours=hours_ago)
        Job.objects.create(company=company, started_by=by, title=title, status=status, heartbeat=heartbeat)

    job("running", "running", 30)
    job("failed", "failed", 23)
    job("failed long ago", "failed", 25)
    job("done", "done")
    job("a colleague's", "running", by=make_user(company, Role.HR_CLERK))
    assert [each.title for each in client_as(user).get("/").context["jobs"]] == ["failed", "running"]


def test_search_puts_a_name_with_the_words_before_a_text_that_mentions_them(company, monkeypatch):
    titles = ["Nghị quyết 5", "Về việc duyệt chương trình ESOP năm 2026", "ESOP 2026"]
    monkeypatch.setattr(registry, "searches", [lambda *_: [SearchHit("", title, "/") for title in titles]])
    hits = selectors.search(viewer_for(make_user(company, Role.SECRETARY)), "esop 2026")
    assert [hit.title for hit in hits] == titles[::-1]


@pytest.mark.parametrize(("role", "found"), [(Role.AUDITOR, ["Nhật ký thao tác"]), (Role.SECRETARY, [])])
def test_search_finds_a_screen_that_the_role_may_open(company, role, found):
    assert [hit.title for hit in selectors.search(viewer_for(make_user(company, role)), "nhat ky")] == found


def test_a_long_list_of_to_dos_folds_after_fifteen_and_loses_none(company, client_as, monkeypatch):
    monkeypatch.setattr(
        registry, "to_dos", [lambda _: [ToDo(str(each), "Việc X", "/") for each in range(18)]]
    )
    shown, _, folded = client_as(make_user(company, Role.HR_CLERK)).get("/").text.partition("more-to-dos")
    assert (shown.count("Việc X"), folded.count("Việc X")) == (15, 3)


def test_a_document_has_the_same_name_in_a_drop_down_as_elsewhere(company):
    document = issued_document(company)
    assert f">{document}</option>" in drawn(forms.ModelChoiceField(company.documents.all()))

import json

import pytest
from django.urls import reverse

from common.access import Role
from common.models import AuditEntry
from common.rules.dates import Month
from common.rules.messages import Refusal
from common.selectors import to_dos
from people.access import viewer_for
from people.models import Person
from tests.factories import hire, make_user
from tests.timesheets.factories import approved_leave
from tests.timesheets.test_imports import load, sheet
from timesheets.rules.cells import Layer
from timesheets.selectors import departments_not_submitted
from timesheets.selectors.own_entries import waiting_entries
from timesheets.selectors.sheet import sheet_rows
from timesheets.services import fill_from_schedule, set_hours, set_marks
from timesheets.services.own_entries import confirm_own_entries
from timesheets.services.punches import confirm_punch_log, load_punch_log
from timesheets.services.settings import save_symbol
from timesheets.services.submissions import submit_timesheets

APRIL = Month(2026, 4)


@pytest.fixture
def me(company):
    return hire(company, "A1", schedule="T2-sáng T7")


@pytest.fixture
def keeper(company, me):
    return make_user(company, Role.TIMEKEEPER, person=me, department=me.contracts.get().department)


@pytest.fixture
def approver(company):
    return make_user(company, Role.PAY_APPROVER)


def counted(person, layer=Layer.MARKS):
    cells = sheet_rows(person.company, APRIL, [person])[0].cells[layer]
    return {day: text for day, text in enumerate(cells, 1) if text}


def waiting(person):
    return [(each.day.day, each.text) for each in waiting_entries(person)]


@pytest.mark.parametrize(
    ("day", "stored", "typed", "counts", "waits"),
    [
        (1, "", "X", "X", False),
        (1, "X", "", None, False),
        (4, "", "X/2", "X/2", False),  # A half-day Saturday, worked in full.
        (30, "", "L", "L", False),
        (1, "", "CT", "X", True),
        (1, "", "KL", "X", True),
        (1, "X", "P", "X", True),
        (1, "KL", "X", "KL", True),
        (1, "KL", "", "KL", True),
    ],
)
def test_only_what_the_schedule_says_counts_at_once(me, keeper, day, stored, typed, counts, waits):
    set_marks(actor=None, person=me, marks={APRIL.day(day): stored})
    set_marks(actor=keeper, person=me, marks={APRIL.day(day): typed})
    assert (counted(me).get(day), waiting(me)) == (counts, [(day, typed)] if waits else [])


@pytest.mark.parametrize("typed", ["", "X"])
def test_nobody_takes_their_own_approved_leave_off_the_sheet(me, keeper, typed):
    approved_leave(me, "KL", APRIL.day(1), APRIL.day(2))
    set_marks(actor=None, person=me, marks={APRIL.day(2): ""})
    set_marks(actor=keeper, person=me, marks={APRIL.day(1): typed, APRIL.day(2): "X"})
    assert (counted(me), waiting(me)) == ({1: "KL", 2: "KL"}, [(1, typed), (2, "X")])


def test_a_sheet_with_ones_own_row_is_imported_filled_and_submitted(company, me, keeper):
    colleague = hire(company, "A2")
    rows = sheet(("A1", {1: "X", 2: "P"}), ("", {2: "3"}), ("A2", {2: "P"}))
    (notice,) = load(company, rows, actor=keeper).plan.notices
    load(company, "Mã NV;Ngày;Giờ ca đêm\nA1;03/04/2026;8", "overtime", keeper)
    fill_from_schedule(actor=keeper, company=company, month=APRIL)
    submit_timesheets(actor=keeper, company=company, month=APRIL, departments=company.departments.all())
    assert (notice.values["count"], departments_not_submitted(company, APRIL)) == (2, [])
    assert (counted(me)[2], counted(colleague)[2]) == ("X", "P")
    assert counted(me, Layer.OVERTIME) == counted(me, Layer.NIGHT_SHIFT) == {}
    assert waiting(me) == [(2, "P"), (2, "3"), (3, "8")]


def test_ones_own_hours_from_the_clock_wait_too(company, me, keeper):
    Person.objects.update(clock_number="7")
    given = {"actor": keeper, "company": company, "month": APRIL}
    load_punch_log(filename="attlog.dat", content=b"7\t2026-04-01 08:00\n7\t2026-04-01 19:00", **given)
    confirm_punch_log(with_overtime=True, **given)
    assert (counted(me), counted(me, Layer.OVERTIME), waiting(me)) == ({1: "X"}, {}, [(1, "2")])


def test_only_a_colleague_confirms_and_only_what_they_saw(company, me, approver):
    clerk = make_user(company, Role.HR_CLERK, person=me)
    set_hours(actor=clerk, person=me, hours={APRIL.day(1): 1})
    seen = list(waiting_entries(me))
    for actor, cause in ((clerk, "Nobody confirms"), (make_user(company, Role.ACCOUNTANT), "Only these")):
        with pytest.raises(Refusal, match=cause):
            confirm_own_entries(actor=actor, person=me, entries=seen)
    set_hours(actor=clerk, person=me, hours={APRIL.day(1): 4})
    with pytest.raises(Refusal, match="have changed"):
        confirm_own_entries(actor=approver, person=me, entries=seen)
    confirm_own_entries(actor=approver, person=me, entries=waiting_entries(me))
    assert (counted(me, Layer.OVERTIME), waiting(me)) == ({1: "4"}, [])
    entry = AuditEntry.objects.first()
    assert (entry.actor, entry.after["A1 01/04/2026 overtime"]) == (approver, "4")


def test_an_entry_is_not_confirmed_outside_the_contract(me, keeper, approver):
    set_hours(actor=keeper, person=me, hours={APRIL.day(9): 1})
    me.contracts.update(end=APRIL.day(8))
    with pytest.raises(Refusal, match=r"09/04/2026.*outside"):
        confirm_own_entries(actor=approver, person=me, entries=waiting_entries(me))


def test_typing_the_cell_again_withdraws_or_replaces_an_entry(company, me, keeper):
    set_marks(actor=keeper, person=me, marks=dict.fromkeys(map(APRIL.day, (1, 2, 3)), "CT"))
    set_marks(actor=keeper, person=me, marks={APRIL.day(1): "X"})
    set_marks(actor=make_user(company, Role.HR_CLERK), person=me, marks={APRIL.day(2): "KL"})
    assert (counted(me), waiting(me)) == ({1: "X", 2: "KL", 3: "X"}, [(3, "CT")])


def test_from_the_grid_to_the_approvers_decision(me, keeper, approver, client_as):
    typist, decider = client_as(keeper), client_as(approver)

    def type_in(*edits):
        cells = json.dumps([[me.pk, "marks", *edit] for edit in edits])
        return typist.post(reverse("timesheets:whole_save", args=[APRIL]), {"edits": cells}).json()

    type_in((1, "P", ""), (2, "CT", ""))
    (row,) = type_in((1, "H", "P"))["rows"]
    assert (row["cells"]["marks"][:2], row["counted"]) == (["H", "CT"], {"marks": {"0": "X", "1": "X"}})
    (page,) = [each.url for each in to_dos(viewer_for(approver)) if each.key.startswith("own-entries")]
    assert "01/04/2026 · Ngày công: X → H" in decider.get(page).text
    first, second = waiting_entries(me)
    decider.post(page, {"entries": first.pk})
    for unclear in ({"refuse": ""}, {"reason": "Không có lệnh"}):
        assert list(decider.post(page, {"entries": second.pk, **unclear}).context["form"].errors) == [
            "reason"
        ]
    grid = decider.post(page, {"entries": second.pk, "refuse": "", "reason": "Không có lệnh"}, follow=True)
    assert (counted(me), waiting(me)) == ({1: "H", 2: "X"}, [])
    assert "Không có lệnh" in grid.context["data"]["rows"][0]["notes"]["marks"][1]


def test_nobody_gives_a_symbol_in_their_own_row_another_meaning(company, me):
    set_marks(actor=None, person=me, marks={APRIL.day(1): "KL"})
    symbol = company.symbols.get(text="KL")
    symbol.meaning = "work"
    with pytest.raises(Refusal, match="Your own row"):
        save_symbol(actor=make_user(company, Role.HR_CLERK, person=me), symbol=symbol)
    assert save_symbol(actor=make_user(company, Role.HR_CLERK), symbol=symbol).mark.paid == 1

"""The list for the depository: who holds what, and until when each part is locked."""

from common.rules import display
from common.rules.dates import add_months
from common.sheets.writer import Sheet
from esop.models import Offer, Programme
from esop.rules.lockup import lockup
from esop.selectors.purchases import purchases

IDENTITY = ("STT", "Họ và tên", "Số CCCD, hộ chiếu", "Ngày cấp", "Nơi cấp", "Địa chỉ", "Người nước ngoài")
CUSTODY = ("Tài khoản lưu ký", "Công ty chứng khoán")


def holder_list(programme: Programme) -> Sheet:
    offers = Offer.objects.filter(round__programme=programme, bought__gt=0).select_related("person")
    details = {offer.person_id: offer.form_details for offer in offers.order_by("pk")}
    start, terms = programme.expected_lock_start, programme.terms
    days = sorted({add_months(start, each.months) for each in terms.tranches})
    rows = []
    for index, each in enumerate(purchases(programme), 1):
        person, said = each.person, details[each.person.pk]
        tranches = lockup(each.shares, start, terms.tranches_for(each.schedule)).tranches
        locked = {part.locked_until: part.shares for part in tranches}
        papers = [said["id_number"], said["id_issued_on"], said["id_issuer"]]
        identity = [index, person.full_name, *papers, person.address, person.foreigner]
        rows.append([*identity, said["custody_account"], said["broker"], each.shares, *map(locked.get, days)])
    until = "Hạn chế đến hết" if programme.lock_start else "Dự kiến hạn chế đến hết"
    return Sheet(
        "Người sở hữu",
        [*IDENTITY, *CUSTODY, "Số cổ phiếu", *(f"{until} {display.day(day)}" for day in days)],
        rows,
        heading=[programme.company.name, f"Danh sách người sở hữu cổ phiếu phát hành theo {programme}"],
        totals=[["", "Tổng cộng", *[""] * 7, programme.shares_sold]],
    )

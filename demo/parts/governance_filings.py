"""Share awards from before the programmes were kept in the product, typed and filed as documents."""

from dataclasses import replace
from datetime import date

from common import clock
from common.access import Role
from demo.group import Group
from demo.parts.governance import disclose, draft, pass_and_issue, text_of
from demo.story import Scene
from governance import selectors, services
from governance.models import Body, Change, Document, Kind
from governance.rules.content import Annex, Column, Content, Table
from governance.rules.instruments import SECURITIES_LAW
from governance.rules.outlines import enactment
from governance.rules.plain_text import parse, to_text
from governance.selectors.changes import REPLACING_KEY
from governance.services import changes, editing
from people.selectors import contracts_by_person

PRICE = 10_000
FORM = """Kính gửi: Hội đồng quản trị
Họ và tên: ………………………………………………………………
Số căn cước: ……………………………… Điện thoại: ………………………
Tôi đăng ký mua ……………… cổ phiếu với giá 10.000 đồng mỗi cổ phiếu.
Tôi đã đọc Quy chế của chương trình và đồng ý với thời gian hạn chế chuyển nhượng.
Ngày …… tháng …… năm 2023. Người đăng ký: ………………………"""


def scenes() -> list[Scene]:
    return [
        Scene(date(2022, 9, 12), _regulation_and_notice),
        Scene(date(2023, 5, 24), _second_regulation),
        Scene(date(2023, 6, 12), _partial_replacement),
        Scene(date(2023, 7, 6), _list_and_form),
    ]


def _award(group: Group, year: int, *, disclosable: bool) -> Document:
    title = f"Quy chế bán cổ phiếu cho người lao động lâu năm, đợt {year}"
    content = enactment(
        "Nghị quyết",
        f"Thực hiện đợt bán cổ phiếu cho người lao động lâu năm trong năm {year}.",
        f"Thông qua {title}, kèm theo Nghị quyết này.",
        annexes=[Annex(title, parse(text_of("share_award")), regulation=True)],
    )
    subject = f"Về việc bán cổ phiếu cho người lao động lâu năm, đợt {year}"
    details = {"applies_from": clock.today(), "disclosable": disclosable}
    return pass_and_issue(group, draft(group, subject, replace(content, bases=[SECURITIES_LAW]), **details))  # type: ignore[arg-type]


def _latest_award(group: Group) -> Document:
    return selectors.issued_documents(group.parent).get(subject__endswith="lâu năm, đợt 2023")


def _regulation_and_notice(group: Group) -> None:
    resolution = _award(group, 2022, disclosable=True)
    body = [
        f"Theo {resolution.paper.reference}, Công ty nhận đăng ký mua cổ phiếu như sau:",
        "1. Thời gian đăng ký và nộp tiền: từ ngày 19/09/2022 đến hết ngày 07/10/2022.",
        "2. Nơi nhận đăng ký: Phòng Tổ chức Hành chính.",
    ]
    content = Content(body, addressees=["Toàn thể người lao động"], recipients=["Như trên", "Lưu: VT"])
    notice = draft(
        group,
        "Về việc đăng ký mua cổ phiếu đợt 2022",
        content,
        Kind.NOTICE,
        body=Body.COMPANY,
        published=True,
    )
    resolution.disclosures.get().documents.add(pass_and_issue(group, notice))


def _second_regulation(group: Group) -> None:
    _award(group, 2023, disclosable=True)


def _partial_replacement(group: Group) -> None:
    secretary, earlier = group.users[Role.SECRETARY], _latest_award(group)
    regulation = earlier.content.annexes[0]
    instrument = changes.start_change(
        actor=secretary,
        documents=[earlier],
        kind=Change.Kind.REPLACEMENT,
        reason="Mở rộng diện tham gia cho người đã làm việc đủ 12 tháng",
        annex_key=regulation.key,
        article="2",
    ).instrument
    text = to_text(regulation.body).replace("đủ 24 tháng", "đủ 12 tháng")
    editing.edit_part(actor=secretary, document=instrument, key=REPLACING_KEY, text=text)
    services.redraft_document(
        actor=secretary, document=instrument, content=instrument.content, applies_from=clock.today()
    )
    pass_and_issue(group, instrument)
    english = (
        f"Board resolution {instrument.number} replaces the regulation of the 2023 employee share offer."
    )
    disclose(group, instrument.disclosures.get(), english)


def _list_and_form(group: Group) -> None:
    today = clock.today()
    employed = [each[-1] for each in contracts_by_person(group.parent, today, today).values()]
    buyers = sorted(
        (each for each in employed if each.start < date(2022, 7, 1)), key=lambda each: each.start
    )[:24]
    shares = [7_000] * 8 + [5_000] * 8 + [3_000] * 8
    columns = [
        *(
            "STT",
            "Họ và tên",
            "Chức danh",
            Column("Số CCCD", personal=True),
            Column("Địa chỉ", personal=True),
        ),
        *(
            Column(title, figure=True)
            for title in ("Số cổ phiếu (1)", "Giá mua (2)", "Thành tiền (3) = (1) x (2)")
        ),
    ]
    rows = [
        [
            number,
            each.person.full_name,
            each.title.name,
            each.person.id_number,
            each.person.address,
            count,
            PRICE,
            count * PRICE,
        ]
        for number, (each, count) in enumerate(zip(buyers, shares, strict=True), 1)
    ]
    table = Table(
        columns, rows, ["", "Tổng cộng", "", "", "", sum(shares), "", sum(shares) * PRICE], private=True
    )
    content = enactment(
        "Nghị quyết",
        f"Thông qua danh sách {len(rows)} người được mua cổ phiếu tại Phụ lục I.",
        "Người mua đăng ký theo mẫu tại Phụ lục II.",
        annexes=[
            Annex("Danh sách người lao động được mua cổ phiếu", [table], "Phụ lục I", landscape=True),
            Annex("Giấy đăng ký mua cổ phiếu", parse(FORM), "Phụ lục II", form=True),
        ],
    )
    content = replace(content, bases=[selectors.basis(_latest_award(group))])
    document = draft(
        group, "Về việc thông qua danh sách mua cổ phiếu đợt 2023", content, disclosable=True, published=True
    )
    services.record_board_vote(
        actor=group.users[Role.SECRETARY],
        document=document,
        day=today,
        ballots={each.person_id: "for" for each in selectors.board_members(group.parent, today)},
        interested=[each.person_id for each in buyers],
        in_parts=True,
        written=True,
    )
    pass_and_issue(group, document)

"""Three published regulations, as settings of the one engine."""

from decimal import Decimal
from typing import Any

from common.rules.money import Rounding
from esop.rules.terms import (
    Authority,
    DisciplineTest,
    Event,
    LeaverRule,
    LockStart,
    Post,
    Recipient,
    Remedy,
    Terms,
    Tranche,
)

ORDINARY_LEAVING = (Event.RESIGNED, Event.CONTRACT_EXPIRED, Event.JOB_LOSS, Event.LEFT)
OFFENCES = (Event.ILLEGAL_TRANSFER, Event.SERIOUS_OFFENCE)
CHIEFS = ("Tổng Giám đốc", "Giám đốc")
DEPUTY_CHIEFS = ("Phó Tổng Giám đốc", "Phó Giám đốc")
HEADS = ("Trưởng phòng", "Trưởng ban", "Quyền Trưởng phòng")
DEPUTY_HEADS = ("Phó phòng", "Phó Trưởng phòng", "Phó ban")
STAFF = ("Nhân viên", "Công nhân", "Lái xe", "Thủ kho", "Nhân viên bảo vệ")
SPECIALISTS = ("Chuyên viên", "Kỹ sư")


def _rules(remedy: Remedy, *events: Event, **options: Any) -> tuple[LeaverRule, ...]:
    return tuple(LeaverRule(event, remedy, **options) for event in events)


def _tranches(percent: int, *months: int) -> tuple[Tranche, ...]:
    return tuple(Tranche(each, Decimal(percent)) for each in months)


def _post(code: str, label: str, weight: str, months: int, **options: Any) -> Post:
    return Post(code, label, Decimal(weight), months, **options)


def _quota(code: str, label: str, thousands: dict[str, int], *titles: str) -> Post:
    quotas = {group: count * 1000 for group, count in thousands.items()}
    return Post(code, label, quotas=quotas, titles=titles, subsidiary_titles=titles)


SEAT: dict[str, Any] = {"by_office": True, "parent_only": True}

RANK_SENIORITY = Terms(
    posts=(
        _post("chair", "Chủ tịch HĐQT", "15", 0, **SEAT),
        _post("vice-chair", "Phó Chủ tịch HĐQT", "11.5", 0, **SEAT),
        _post("board-member", "Thành viên HĐQT", "9", 0, **SEAT),
        _post("ceo", "Tổng Giám đốc", "9", 12, parent_only=True),
        _post("head-supervisor", "Trưởng Ban Kiểm soát", "7.5", 0, earns_years=False, **SEAT),
        _post("deputy-ceo", "Phó Tổng Giám đốc", "7.5", 12, parent_only=True),
        _post("supervisor", "Kiểm soát viên", "5.5", 0, earns_years=False, **SEAT),
        _post(
            "unit-head",
            "Trưởng đơn vị",
            "5.5",
            12,
            titles=(*HEADS, "Kế toán trưởng", "Giám đốc chi nhánh", "Quản đốc"),
            subsidiary_titles=CHIEFS,
        ),
        _post(
            "deputy-unit-head", "Phó đơn vị", "3.5", 12, titles=DEPUTY_HEADS, subsidiary_titles=DEPUTY_CHIEFS
        ),
        _post(
            "subsidiary-department-head",
            "Trưởng phòng công ty con",
            "2.5",
            36,
            subsidiary_titles=(*HEADS, "Kế toán trưởng", "Quản đốc"),
        ),
        _post(
            "specialist",
            "Chuyên viên",
            "2",
            36,
            titles=(*SPECIALISTS, "Trưởng bộ phận", "Thư ký HĐQT"),
            subsidiary_titles=DEPUTY_HEADS,
        ),
        _post("team-leader", "Tổ trưởng", "1.5", 36, parent_only=True),
        _post("staff", "Nhân viên", "1", 36, parent_only=True, titles=STAFF),
    ),
    contracts=("indefinite", "fixed-term"),
    subsidiary_percent=Decimal(51),
    bars_subsidiaries_with_programme=True,
    weight_percent=Decimal(60),
    years_percent=Decimal(40),
    list_authority=Authority.CHAIR,
    fund_percent=Decimal(40),
    tranches=_tranches(100, 12),
    lock_start=LockStart.LISTING,
    bars_pledges=True,
    leavers=(
        *_rules(Remedy.RECALL_AT_DILUTED_PRICE, Event.LEFT_BY_AGREEMENT, *OFFENCES),
        *_rules(Remedy.REPAY_MARKET_GAIN, *ORDINARY_LEAVING, alternative=Remedy.RECALL_AT_DILUTED_PRICE),
        LeaverRule(Event.DISMISSAL, Remedy.REPAY_MARKET_GAIN, True, Remedy.RECALL_AT_DILUTED_PRICE),
        *_rules(Remedy.KEEP_LOCKED, Event.RETIREMENT, Event.INCAPACITY),
        LeaverRule(Event.TRANSFER, Remedy.BOARD_DECIDES),
        LeaverRule(Event.DEATH, Remedy.HEIRS_FREED),
    ),
    case_authority=Authority.CHAIR,
)

TITLE_CONTRIBUTION = Terms(
    posts=(
        _post("chair", "Chủ tịch HĐQT", "30", 36),
        _post("ceo", "Tổng Giám đốc", "30", 36),
        _post("deputy-ceo", "Phó Tổng Giám đốc", "20", 36),
        _post("chief-accountant", "Kế toán trưởng", "10.5", 36, titles=("Giám đốc kinh doanh",)),
        _post("board-member", "Thành viên HĐQT", "6", 36, titles=("Phó Chủ tịch HĐQT",)),
        _post("technical-director", "Giám đốc kỹ thuật", "5", 36, titles=("Phó phòng kế toán",)),
        _post(
            "department-head", "Trưởng phòng", "2.5", 36, titles=(*HEADS, *DEPUTY_HEADS, "Kiểm toán nội bộ")
        ),
        _post("foreman", "Quản đốc", "1.5", 36, titles=("Tổ trưởng",)),
        _post("staff", "Nhân viên", "1", 36, titles=(*STAFF, *SPECIALISTS, "Thư ký HĐQT")),
    ),
    service_before_cutoff=True,
    discipline=DisciplineTest.LOOK_BACK,
    bars_resigning=True,
    weight_percent=Decimal(100),
    rounding=Rounding.HALF_UP,
    rounding_unit=1000,
    shares_per_point=100,
    further_round_keeps_price=False,
    tranches=_tranches(50, 24, 36),
    leavers=(
        *_rules(
            Remedy.RECALL_AT_ISSUE_PRICE,
            Event.LEFT_BY_AGREEMENT,
            *ORDINARY_LEAVING,
            Event.DISMISSAL,
            Event.TRANSFER,
            *OFFENCES,
        ),
        *_rules(Remedy.KEEP_LOCKED, Event.RETIREMENT, Event.INCAPACITY),
        LeaverRule(Event.DEATH, Remedy.BOARD_DECIDES),
    ),
    deduction_per_derived_share=10_000,
    recalled_to=Recipient.UNION,
)

SCORECARD = Terms(
    posts=(
        _quota("chair", "Chủ tịch HĐQT", {"parent": 400, "I": 400, "III": 180}),
        _quota(
            "board-member",
            "Thành viên HĐQT",
            {"parent": 200, "I": 200, "II": 135},
            "Phó Chủ tịch HĐQT",
            "Chuyên gia",
        ),
        _quota("ceo", "Tổng Giám đốc", {"parent": 200, "I": 200, "II": 135, "III": 90}, "Giám đốc"),
        _quota(
            "deputy-ceo", "Phó Tổng Giám đốc", {"parent": 100, "I": 100, "II": 65, "III": 45}, "Phó Giám đốc"
        ),
        _quota("division-director", "Giám đốc khối", {"I": 65, "II": 42}, "Giám đốc chuyên môn"),
        _quota("board-secretary", "Thư ký HĐQT", {"parent": 30}),
        Post(
            "department-head",
            "Trưởng, phó ban; kế toán trưởng",
            quotas={"parent": 30_000},
            titles=(*HEADS, *DEPUTY_HEADS, "Kế toán trưởng"),
        ),
    ),
    discipline=DisciplineTest.IN_FORCE,
    bars_foreigners=True,
    subsidiary_percent=Decimal(0),
    uses_scorecard=True,
    rounding=Rounding.HALF_UP,
    rounding_unit=1000,
    freeze_request=True,
    tranches=_tranches(25, 42, 48, 54, 60),
    leavers=_rules(
        Remedy.SPLIT,
        Event.LEFT_BY_AGREEMENT,
        *ORDINARY_LEAVING,
        Event.DISMISSAL,
        Event.DISCIPLINE,
        Event.INCAPACITY,
        Event.FAILED_PLAN,
    )
    + _rules(Remedy.BOARD_DECIDES, *OFFENCES),
    notice_days=0,
    holder_bears_costs=True,
    amendment_may_worsen=True,
)

PRESETS = {"rank-seniority": RANK_SENIORITY, "title-contribution": TITLE_CONTRIBUTION, "scorecard": SCORECARD}

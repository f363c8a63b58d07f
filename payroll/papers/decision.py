"""The board's decision that issues a pay policy, written from the terms that the runs compute with."""

from collections.abc import Sequence
from datetime import date

from common.rules import display
from governance.rules.content import Annex, Article, Basis, Block, Column, Content, Table, clauses
from payroll.models import PayPolicy
from payroll.rules.policy import AFTER, DEFER


def decision_content(
    version: PayPolicy, bases: Sequence[Basis], first_day: date
) -> tuple[Content, dict[str, str]]:
    """The text, and the article for each clause that payslips cite."""
    sections = _sections(version)
    articles = [
        Article(number, title, blocks, locked=True)
        for number, (title, blocks) in enumerate(sections.values(), 1)
    ]
    body = [
        Article(1, "", [f"Ban hành kèm theo Quyết định này {version.name} của {version.company.name}."]),
        Article(
            2, "", [f"Quyết định này có hiệu lực kể từ ngày ký và áp dụng từ ngày {display.day(first_day)}."]
        ),
        Article(
            3, "", ["Tổng Giám đốc, Kế toán trưởng và các phòng ban có trách nhiệm thi hành Quyết định này."]
        ),
    ]
    annex = Annex(version.name, articles, regulation=True)
    content = Content(body=body, bases=bases, annexes=[annex], recipients=["Như Điều 3", "Lưu: VT"])
    return content, {clause: str(number) for number, clause in enumerate(sections, 1)}


def _sections(version: PayPolicy) -> dict[str, tuple[str, list[Block]]]:
    hours = display.number(version.hours_a_day)
    return {
        "salary": ("Tiền lương theo hợp đồng lao động", _salary(version)),
        "overtime": (
            "Làm thêm giờ và làm việc ban đêm",
            clauses(
                f"Lương một giờ bằng lương tháng chia cho ngày công chuẩn, rồi chia cho {hours} giờ.",
                f"Giờ làm thêm được trả {version.overtime_working}% vào ngày thường, {version.overtime_rest}% vào ngày "
                f"nghỉ hằng tuần và {version.overtime_holiday}% vào ngày lễ, Tết, ngày nghỉ có hưởng lương.",
                f"Giờ làm ban đêm được trả thêm {version.night_premium}%. Làm thêm ban đêm được trả thêm theo Bộ luật Lao động.",
            ),
        ),
        "stoppage": (
            "Ngừng việc và phép năm",
            ["Tiền lương ngừng việc và ngày phép chưa nghỉ khi thôi việc được trả theo Bộ luật Lao động."],
        ),
        "probation": (
            "Thử việc",
            [
                f"Trong thời gian thử việc, người lao động nhận ít nhất {version.probation_percent}% mức lương của công việc."
            ],
        ),
        "extra_duty": (
            "Kiêm nhiệm",
            [
                "Người được giao thêm việc nhận phụ cấp từ 0,1 đến 0,5 lần lương tối thiểu vùng, theo quyết định giao việc."
            ],
        ),
        "lunch": (
            "Tiền ăn ca",
            [
                f"Mỗi ngày làm việc thực tế được trả {display.number(version.lunch_per_day)} đồng tiền ăn ca."
                if version.lunch_per_day
                else "Tiền ăn ca, nếu có, được trả theo quyết định riêng."
            ],
        ),
        "pay_dates": ("Kỳ trả lương", _dates(version)),
    }


def _salary(version: PayPolicy) -> list[Block]:
    blocks = clauses(
        "Lương tháng bằng mức lương theo hợp đồng chia cho ngày công chuẩn, nhân với số ngày hưởng lương.",
        "Ngày công chuẩn là số ngày trong tháng trừ ngày nghỉ hằng tuần, ngày lễ, Tết và ngày nghỉ bù.",
        *(
            ["Khi hợp đồng ghi mức thấp hơn thang lương, Công ty trả theo thang lương."]
            if version.scale_is_floor
            else []
        ),
    )
    rows = [
        (row.title.name, row.grade, row.salary or None, row.coefficient)
        for row in version.scale.select_related("title")
    ]
    columns = ["Chức danh", "Bậc", Column("Mức lương (đồng)", figure=True), Column("Hệ số", figure=True)]
    return [*blocks, Table(columns, rows)] if rows else blocks


def _dates(version: PayPolicy) -> list[Block]:
    day = "cuối cùng" if version.balance_day == 31 else str(version.balance_day)
    tail = (
        "được trả trong kỳ lương tháng sau, theo đơn giá của tháng có những ngày đó"
        if version.tail == DEFER
        else "được tạm tính theo lịch làm việc; chênh lệch được điều chỉnh vào tháng sau"
    )
    return clauses(
        f"Ngày {version.advance_day} hằng tháng, Công ty tạm ứng {version.advance_percent}% mức lương.",
        f"Phần còn lại được trả vào ngày {day} của tháng{' sau' if version.balance_next_month else ''}.",
        f"Ngày trả lương trùng ngày nghỉ thì trả vào ngày làm việc liền {'sau' if version.day_off_shift == AFTER else 'trước'}.",
        f"Công được chốt vào ngày {version.cutoff_day}. Những ngày sau đó {tail}.",
    )

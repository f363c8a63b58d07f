"""The pay side of the year. The company starts in November 2025, plans a profit and only breaks even.

Every expected figure is worked out in the comment above it, in thousands of đồng.
"""

from datetime import date

from playwright.sync_api import Page, expect

from common.rules.dates import Month
from tests.browser.actions import open_menu
from tests.browser.year.office import Office, fill, follow, press, to_do, upload

NOVEMBER, DECEMBER, JANUARY = Month(2025, 11), Month(2025, 12), Month(2026, 1)
BASES = {"Chủ tịch HĐQT": "50.000.000", "Thành viên HĐQT": "30.000.000", "Tổng Giám đốc": "40.000.000"}
PLAN = {
    "Vốn": "5.000.000.000",
    "Tổng doanh thu": "3.120.000.000",
    "Tổng chi phí chưa có tiền lương": "1.800.000.000",
    "Lợi nhuận": "600.000.000",
    "Lao động bình quân": "3",
    "Quỹ lương thực hiện năm trước của người lao động": "648.000.000",
    "Lao động bình quân năm trước": "3",
    "Doanh thu năm trước": "3.000.000.000",
    "Chi phí chưa có tiền lương năm trước": "1.800.000.000",
    "Lợi nhuận năm trước": "500.000.000",
}
RESULTS = {
    "Tổng doanh thu": "2.850.000.000",
    "Tổng chi phí chưa có tiền lương": "1.850.000.000",
    "Lợi nhuận": "0",
}
# January to October, paid before the company used Quy Chế.
PAID_BEFORE = {
    "Trần Quốc Bảo": "320.000.000",
    "Đặng Minh Châu": "80.000.000",
    "Hồ Ngọc Diệp": "48.000.000",
    "Lý Gia Huy": "48.000.000",
}
# Twelve months of an advance at 80% of the base, against a ceiling of 70%; a fifth of it for part-timers.
BOARD_OVERPAID = {"Đặng Minh Châu": "12.000.000", "Hồ Ngọc Diệp": "7.200.000", "Lý Gia Huy": "7.200.000"}


def walk(office: Office) -> None:
    plan_the_year(office)
    pay_november(office)
    pay_december(office)
    approve_the_results(office)
    issue_the_resolutions(office)
    settle(office)
    recover(office)


def shows(page: Page, *figures: str, row: str = "") -> None:
    place = page.locator("main tr", has_text=row).first if row else page.locator("main")
    for figure in figures:
        expect(place).to_contain_text(figure)


def approve(page: Page, record: str) -> None:
    to_do(page, f"Xem và duyệt: {record}")
    page.get_by_role("link", name="Duyệt", exact=True).click()
    press(page, "Duyệt")


def submit_and_approve(office: Office, record: str) -> None:
    page = office.accountant
    follow(page, "Ghi ý kiến Hội đồng lương")
    fill(page, {"Ý kiến của Hội đồng lương": "Nhất trí"})
    press(page, "Gửi duyệt")
    approve(office.approver, record)


def issue_board_resolution(page: Page) -> None:
    for step in ("Ghi biểu quyết", "Ban hành văn bản"):
        follow(page, step)
        press(page, step)
    expect(page.get_by_role("heading", level=1)).to_contain_text("/NQ-HĐQT")


def plan_the_year(office: Office) -> None:
    page = office.accountant
    to_do(page, "Nhập bảng lương cơ bản của người quản lý")
    for title, base in BASES.items():
        follow(page, "Thêm dòng lương cơ bản")
        fill(page, {"Chức vụ quản trị": title, "Lương cơ bản tháng": base})
        press(page, "Lưu")
    to_do(page, "Mở năm lương 2025")
    press(page, "Mở năm lương")
    follow(page, "Làm ngay")
    fill(page, PLAN)
    press(page, "Tính và lưu")
    # Last year's 648,000 ÷ 3 ÷ 12 = 18,000. Productivity goes from 400,000 to 440,000: 19,800 × 3 × 12.
    shows(page, "19.800.000", "712.800.000")
    submit_and_approve(office, "Kế hoạch tiền lương năm 2025")
    to_do(office.secretary, "Ghi biểu quyết và ban hành nghị quyết")
    issue_board_resolution(office.secretary)


def approve_and_pay(office: Office) -> None:
    """The draft that the clerk has open."""
    follow(office.clerk, "Gửi duyệt")
    press(office.clerk, "Gửi duyệt")
    to_do(office.approver, "Xem và duyệt")
    press(office.approver, "Duyệt kỳ lương")
    page = office.accountant
    to_do(page, "Chi trả và ghi nhận")
    with page.expect_download():
        follow(page, "Danh sách chi lương")
    follow(page, "Ghi nhận đã chi")
    fill(page, {"Số ủy nhiệm chi hoặc phiếu chi": "UNC 01"})
    press(page, "Ghi nhận đã chi")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Đã chi")
    shows(page, "UNC 01")


def compute(page: Page, instalment: str) -> None:
    open_menu(page, "Các kỳ lương")
    follow(page, instalment)
    press(page, "Tính lương")


def pay_the_advance(office: Office, month: Month) -> None:
    office.move_to(month.day(15))
    compute(office.clerk, "Lập tạm ứng")
    # 40% of 16,000.
    shows(office.clerk, "6.400.000", row="SM03")
    approve_and_pay(office)


def fill_from_the_schedule(page: Page) -> None:
    follow(page, "Điền theo lịch làm việc")
    press(page, "Điền các ngày còn trống")


def mark_everyone_present(page: Page) -> None:
    open_menu(page, "Bảng chấm công")
    follow(page, "Mở bảng chấm công chung")
    fill_from_the_schedule(page)


def pay_november(office: Office) -> None:
    pay_the_advance(office, NOVEMBER)
    office.move_to(NOVEMBER.day(26))
    page = office.timekeeper
    to_do(page, "bảng chấm công")
    page.locator("#sheet-table tbody tr", has_text="Phạm Văn Khoa").locator("td").nth(3).click()
    page.keyboard.type("kl")
    fill_from_the_schedule(page)
    follow(page, "Nộp bảng chấm công")
    press(page, "Nộp bảng chấm công")

    page = office.clerk
    compute(page, "Tính lương tháng")
    shows(page, "Võ Thu Trang (SM04): chưa chấm công")
    days = [day.day for day in NOVEMBER.days()]
    marks = ["X" if day.weekday() < 5 else "" for day in NOVEMBER.days()]
    half_day = [*marks[:9], "X/2", *marks[10:]]
    rows = (
        ["Mã NV", "Họ và tên", *days],
        ["SM01", "Trần Quốc Bảo", *marks],
        ["SM04", "Võ Thu Trang", *half_day],
    )
    open_menu(page, "Bảng chấm công")
    follow(page, "Nhập bảng chấm công từ tệp")
    upload(page, "cham-cong.csv", "\n".join(",".join(map(str, row)) for row in rows))

    office.move_to(NOVEMBER.day(28))
    compute(page, "Tính lương tháng")
    # 19 of 20 days: 15,200. Insurance 1,680; tax 5% of 2,520; advance 6,400.
    shows(page, "15.200.000", "1.680.000", "126.000", "6.994.000", row="SM03")
    # 19.5 of 20 days: 9,750. Insurance 1,050; no tax; advance 4,000.
    shows(page, "9.750.000", "4.700.000", row="SM04")
    # 80% of the base. Insurance 3,150 on the contract's 30,000; tax on 17,850 is 250 + 500 + 1,177.5.
    shows(page, "32.000.000", "3.150.000", "1.927.500", row="SM01")
    # A fifth of 80% of 50,000, taxed at a flat 10%.
    shows(page, "8.000.000", "7.200.000", row="Đặng Minh Châu")
    approve_and_pay(office)

    page = office.employee
    to_do(page, "Lương tháng 11/2025")
    page.get_by_text("Lương theo ngày công").click()
    expect(page.get_by_text("20 công chuẩn × 19 ngày")).to_be_visible()


def pay_december(office: Office) -> None:
    pay_the_advance(office, DECEMBER)
    office.move_to(DECEMBER.day(31))
    mark_everyone_present(office.clerk)
    compute(office.clerk, "Tính lương tháng")
    # 16,000 less insurance 1,680, tax 5% of 3,320, and the advance.
    shows(office.clerk, "166.000", "7.754.000", row="SM03")
    approve_and_pay(office)


def approve_the_results(office: Office) -> None:
    office.move_to(date(2026, 1, 12))
    page = office.accountant
    to_do(page, "Quyết toán thuế TNCN năm 2025")
    shows(page, "bắt đầu từ tháng 11/2025")
    to_do(page, "Nhập số đã trả trong năm 2025 trước tháng 11/2025")
    fill(page, {"Lương đã trả người lao động trước kỳ lương đầu tiên": "460.000.000"})
    for name, amount in PAID_BEFORE.items():
        page.get_by_label(name).fill(amount)
    press(page, "Lưu")
    to_do(page, "Nhập kết quả năm 2025")
    fill(page, RESULTS)
    press(page, "Tính và lưu")
    # With no profit the staff keep their contract wage: (460,000 + 44,950 + 46,000) ÷ 3 ÷ 12.
    shows(page, "15.304.167")
    # 70% of 40,000, for twelve months.
    shows(page, "28.000.000", "336.000.000")
    submit_and_approve(office, "Kết quả năm 2025")


def issue_the_resolutions(office: Office) -> None:
    page = office.secretary
    open_menu(page, "Trang chủ")
    expect(page.get_by_text("Hoàn tất dự thảo")).to_have_count(0)
    to_do(page, "Kết quả năm 2025 Hội đồng quản trị")
    issue_board_resolution(page)
    to_do(page, "Kết quả năm 2025 Đại hội đồng cổ đông")
    follow(page, "Ghi biểu quyết")
    votes = {"Tổng số cổ phần có quyền biểu quyết": "10.000.000", "Số cổ phần dự họp": "8.000.000"}
    fill(page, {**votes, "Số cổ phần tán thành": "7.500.000", "Số cổ phần không tán thành": "500.000"})
    press(page, "Ghi biểu quyết")
    follow(page, "Ban hành văn bản")
    press(page, "Ban hành văn bản")
    expect(page.get_by_role("heading", level=1)).to_contain_text("/NQ-ĐHĐCĐ")


def settle(office: Office) -> None:
    page = office.accountant
    # Twelve months of 32,000 − 28,000 for the general director.
    for group, overpaid in (("Người lao động và Ban điều hành", "48.000.000"), ("HĐQT và", "26.400.000")):
        to_do(page, f"Lập quyết toán năm 2025: {group}")
        press(page, "Tính và gửi duyệt")
        shows(page, overpaid)
        approve(office.approver, f"Quyết toán năm 2025: {group}")


def receive(page: Page, name: str, amount: str) -> None:
    to_do(page, f"{amount} đ của {name}")
    follow(page, "Ghi nhận nộp tiền")
    fill(page, {"Số tiền": amount, "Số phiếu thu": f"PT {name}"})
    press(page, "Lưu")


def recover(office: Office) -> None:
    page = office.accountant
    to_do(page, "Trần Quốc Bảo")
    follow(page, "Thỏa thuận khấu trừ")
    fill(
        page, {"Mức khấu trừ mỗi tháng đã thỏa thuận": "5.000.000", "Đồng ý bằng văn bản ngày": "12/01/2026"}
    )
    press(page, "Lưu")
    # The runs of January to May take 25,000. June's is paid on the 30th, a day too late.
    shows(page, "23.000.000", "29/06/2026")

    office.move_to(JANUARY.day(30))
    mark_everyone_present(office.clerk)
    compute(office.clerk, "Tính lương tháng")
    # No plan for 2026 yet, so the contract's 30,000. Insurance 3,150; tax on 11,350 is 500 + 135; 5,000 back.
    shows(office.clerk, "635.000", "21.215.000", row="SM01")
    approve_and_pay(office)

    for name, amount in {"Trần Quốc Bảo": "43.000.000", **BOARD_OVERPAID}.items():
        receive(page, name, amount)
    to_do(page, "Khóa sổ năm lương 2025")
    press(page, "Khóa sổ năm")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Đã khóa sổ")

"""Who works in the fictional group."""

from typing import NamedTuple


class Member(NamedTuple):
    code: str
    name: str
    born: int
    # Part-time board members and supervisors have no labour contract.
    department: str = ""
    title: str = ""
    start: str = ""
    salary: int = 0
    dependants: int = 0


PARENT = (
    Member("TL001", "Hoàng Đình Khải", 1966, "Ban Lãnh đạo", "Chủ tịch HĐQT", "01/03/2006", 48_000_000, 0),
    Member(
        "TL002", "Lương Thị Minh Châu", 1975, "Ban Lãnh đạo", "Tổng Giám đốc", "15/08/2009", 45_000_000, 1
    ),
    Member("TL003", "Tạ Quang Vinh", 1979, "Ban Lãnh đạo", "Phó Tổng Giám đốc", "02/05/2012", 38_000_000, 2),
    Member("TL004", "Kiều Thị Thanh Hà", 1981, "Ban Lãnh đạo", "Kế toán trưởng", "01/10/2011", 34_000_000, 2),
    Member("TL005", "Mạc Văn Thịnh", 1963),
    Member("TL006", "Ninh Thị Bảo Trâm", 1972),
    Member("TL007", "Đoàn Hữu Phước", 1977),
    Member("TL008", "Lã Thị Thu Hương", 1984),
    Member(
        "TL009", "Quách Thị Ngọc Anh", 1987, "Tổ chức Hành chính", "Thư ký HĐQT", "03/09/2014", 24_000_000, 1
    ),
    Member("TL010", "Trịnh Văn Lộc", 1974, "Tổ chức Hành chính", "Trưởng phòng", "01/06/2008", 27_500_000, 1),
    Member("TL011", "Vũ Thị Mai Lan", 1991, "Tổ chức Hành chính", "Chuyên viên", "17/04/2017", 16_800_000, 1),
    Member(
        "TL012", "Đinh Thị Hồng Nhạn", 1996, "Tổ chức Hành chính", "Nhân viên", "01/07/2021", 10_400_000, 0
    ),
    Member("TL013", "Phùng Đức Toàn", 1985, "Tài chính Kế toán", "Phó phòng", "10/02/2014", 23_000_000, 2),
    Member(
        "TL014", "Cao Thị Diệu Linh", 1990, "Tài chính Kế toán", "Chuyên viên", "05/09/2016", 17_600_000, 1
    ),
    Member("TL015", "Hà Thị Tuyết Mai", 1995, "Tài chính Kế toán", "Nhân viên", "02/03/2020", 11_800_000, 0),
    Member("TL016", "Nghiêm Xuân Bách", 1986, "Kinh doanh", "Trưởng phòng", "01/04/2013", 32_000_000, 1),
    Member("TL017", "Lại Thị Phương Thảo", 1989, "Kinh doanh", "Phó phòng", "12/10/2015", 22_000_000, 1),
    Member("TL018", "Tống Văn Hiếu", 1992, "Kinh doanh", "Chuyên viên", "08/01/2018", 17_200_000, 0),
    Member("TL019", "Chu Thị Khánh Vy", 1997, "Kinh doanh", "Nhân viên", "15/06/2022", 12_500_000, 0),
    Member("TL020", "Đào Minh Quân", 1998, "Kinh doanh", "Nhân viên", "01/08/2023", 11_600_000, 0),
    Member("TL021", "Thái Bá Duy", 1982, "Kỹ thuật", "Trưởng phòng", "16/11/2010", 31_000_000, 2),
    Member("TL022", "Lâm Quốc Hưng", 1988, "Kỹ thuật", "Kỹ sư", "01/07/2015", 21_400_000, 1),
    Member("TL023", "Âu Thành Nam", 1993, "Kỹ thuật", "Kỹ sư", "04/03/2019", 19_500_000, 0),
    Member("TL024", "Khổng Văn Sơn", 1978, "Xưởng Cơ điện", "Quản đốc", "02/01/2009", 22_600_000, 2),
    Member("TL025", "Doãn Thị Huệ", 1988, "Xưởng Cơ điện", "Tổ trưởng", "01/08/2013", 13_900_000, 2),
    Member("TL026", "Giang Văn Tùng", 1985, "Xưởng Cơ điện", "Tổ trưởng", "14/05/2012", 14_300_000, 1),
    Member("TL027", "La Văn Đạt", 1992, "Xưởng Cơ điện", "Công nhân", "06/06/2016", 10_900_000, 1),
    Member("TL028", "Tô Thị Xuân", 1994, "Xưởng Cơ điện", "Công nhân", "01/11/2018", 9_800_000, 1),
    Member("TL029", "Mai Trọng Nhân", 1996, "Xưởng Cơ điện", "Công nhân", "02/12/2019", 9_600_000, 0),
    Member("TL030", "Lưu Văn Kiên", 1999, "Xưởng Cơ điện", "Công nhân", "01/03/2022", 8_900_000, 0),
    Member("TL031", "Bạch Thị Thơm", 1990, "Xưởng Cơ điện", "Công nhân", "10/07/2017", 9_900_000, 2),
    Member("TL032", "Ông Văn Thuận", 2000, "Xưởng Cơ điện", "Công nhân", "03/04/2023", 8_400_000, 0),
    Member("TL033", "Từ Văn Bảy", 1970, "Bảo vệ", "Nhân viên bảo vệ", "01/09/2014", 7_600_000, 0),
    Member("TL034", "Lục Đình Chiến", 1976, "Bảo vệ", "Nhân viên bảo vệ", "15/01/2020", 7_200_000, 1),
)
CABLE = (
    Member("DC001", "Trương Công Định", 1976, "Ban Lãnh đạo", "Tổng Giám đốc", "01/04/2011", 39_000_000, 1),
    Member(
        "DC002", "Uông Thị Hải Yến", 1983, "Ban Lãnh đạo", "Phó Tổng Giám đốc", "02/06/2014", 30_000_000, 2
    ),
    Member("DC003", "Hứa Thị Kim Oanh", 1985, "Ban Lãnh đạo", "Kế toán trưởng", "05/01/2015", 26_000_000, 1),
    Member("DC004", "Lều Văn Phong", 1984, "Kinh doanh", "Trưởng phòng", "01/09/2016", 24_000_000, 2),
    Member("DC005", "Nhữ Thị Thu Trang", 1993, "Kinh doanh", "Chuyên viên", "11/03/2019", 14_500_000, 0),
    Member("DC006", "Cấn Mạnh Dũng", 1981, "Xưởng Cáp", "Quản đốc", "02/07/2012", 20_500_000, 2),
    Member("DC007", "Phí Văn Hào", 1989, "Xưởng Cáp", "Tổ trưởng", "01/10/2015", 12_800_000, 1),
    Member("DC008", "Khuất Thị Lụa", 1992, "Xưởng Cáp", "Công nhân", "03/05/2017", 8_900_000, 2),
    Member("DC009", "Ngô Văn Thành", 1995, "Xưởng Cáp", "Công nhân", "01/08/2018", 8_700_000, 0),
    Member("DC010", "Dương Thị Nga", 1997, "Xưởng Cáp", "Công nhân", "15/09/2020", 8_200_000, 1),
    Member("DC011", "Lý Văn Sáng", 1998, "Xưởng Cáp", "Công nhân", "01/12/2021", 8_000_000, 0),
    Member("DC012", "Triệu Văn Lâm", 2001, "Xưởng Cáp", "Công nhân", "06/03/2023", 7_600_000, 0),
    Member("DC013", "Nông Thị Hiền", 1994, "Tổ chức Hành chính", "Nhân viên", "04/11/2019", 9_800_000, 1),
    Member("DC014", "Vi Văn Tám", 1972, "Bảo vệ", "Nhân viên bảo vệ", "01/02/2016", 6_500_000, 0),
    Member("DC015", "Sầm Quốc Bảo", 1991, "Kỹ thuật", "Kỹ sư", "02/04/2018", 17_400_000, 1),
)
LOGISTICS = (
    Member("BT001", "Đồng Xuân Hải", 1978, "Ban Lãnh đạo", "Tổng Giám đốc", "01/07/2013", 35_000_000, 2),
    Member(
        "BT002", "Vương Thị Bích Ngọc", 1986, "Ban Lãnh đạo", "Kế toán trưởng", "03/08/2015", 23_000_000, 1
    ),
    Member("BT003", "Lê Đăng Khoa", 1987, "Điều vận", "Trưởng phòng", "01/03/2016", 21_000_000, 1),
    Member("BT004", "Phan Thị Ánh", 1995, "Điều vận", "Nhân viên", "10/06/2020", 10_600_000, 0),
    Member("BT005", "Hồ Văn Lực", 1983, "Đội xe", "Lái xe", "02/11/2015", 12_400_000, 2),
    Member("BT006", "Trần Đình Cảnh", 1988, "Đội xe", "Lái xe", "16/04/2018", 11_900_000, 1),
    Member("BT007", "Nguyễn Hữu Tín", 1992, "Đội xe", "Lái xe", "01/10/2021", 11_200_000, 0),
    Member("BT008", "Đặng Thị Thoa", 1990, "Kho", "Thủ kho", "07/05/2018", 10_800_000, 1),
    Member("BT009", "Bùi Văn Mẫn", 1997, "Kho", "Nhân viên", "01/06/2022", 8_300_000, 0),
    Member("BT010", "Phạm Tiến Lợi", 1999, "Kho", "Nhân viên", "04/09/2023", 7_900_000, 0),
    Member("BT011", "Võ Thị Cẩm Tú", 1993, "Tổ chức Hành chính", "Nhân viên", "02/01/2019", 9_900_000, 1),
)

PART_TIME = {"full_time": False}
OUTSIDER = {"full_time": False, "non_executive": True}
# Staff code, company, title, from, flags.
APPOINTMENTS: tuple[tuple[str, str, str, str, dict[str, bool]], ...] = (
    ("TL001", "TLM", "Chủ tịch HĐQT", "20/04/2022", {"capital_representative": True}),
    ("TL002", "TLM", "Tổng Giám đốc", "01/01/2019", {"legal_representative": True}),
    ("TL002", "TLM", "Thành viên HĐQT", "20/04/2022", PART_TIME),
    ("TL003", "TLM", "Phó Tổng Giám đốc", "01/07/2019", {}),
    ("TL003", "TLM", "Thành viên HĐQT", "20/04/2022", PART_TIME),
    ("TL004", "TLM", "Kế toán trưởng", "01/03/2018", {}),
    ("TL005", "TLM", "Thành viên HĐQT", "20/04/2022", OUTSIDER),
    ("TL006", "TLM", "Thành viên HĐQT", "20/04/2022", OUTSIDER),
    ("TL007", "TLM", "Trưởng Ban Kiểm soát", "20/04/2022", OUTSIDER),
    ("TL008", "TLM", "Kiểm soát viên", "20/04/2022", OUTSIDER),
    ("TL009", "TLM", "Thư ký HĐQT", "20/04/2022", {"may_disclose": True}),
    ("TL024", "TLM", "Chủ tịch Công đoàn", "01/03/2023", PART_TIME),
    ("TL003", "TLC", "Chủ tịch HĐQT", "10/05/2022", PART_TIME),
    ("DC001", "TLC", "Thành viên HĐQT", "10/05/2022", PART_TIME),
    ("DC002", "TLC", "Thành viên HĐQT", "10/05/2022", PART_TIME),
    ("DC001", "TLC", "Tổng Giám đốc", "01/01/2018", {"legal_representative": True}),
    ("DC002", "TLC", "Phó Tổng Giám đốc", "01/06/2020", {}),
    ("DC003", "TLC", "Kế toán trưởng", "01/01/2019", {}),
    ("TL002", "KBT", "Chủ tịch HĐQT", "12/05/2022", PART_TIME),
    ("TL013", "KBT", "Thành viên HĐQT", "12/05/2022", PART_TIME),
    ("BT001", "KBT", "Thành viên HĐQT", "12/05/2022", PART_TIME),
    ("BT001", "KBT", "Tổng Giám đốc", "01/01/2020", {"legal_representative": True}),
    ("BT002", "KBT", "Kế toán trưởng", "01/01/2020", {}),
)
COST_ACCOUNTS = {
    "Xưởng Cơ điện": "622",
    "Xưởng Cáp": "622",
    "Đội xe": "622",
    "Kỹ thuật": "627",
    "Kho": "627",
    "Điều vận": "627",
    "Kinh doanh": "641",
}
SCHEDULES = {"Bảo vệ": "T2-T7", "Đội xe": "T2-T7", "Xưởng Cáp": "T2-sáng T7"}
CHILDREN = ("Gia Huy", "Bảo Ngọc", "Minh Khang", "Hà My", "Tuấn Kiệt", "An Nhiên", "Khánh Chi")

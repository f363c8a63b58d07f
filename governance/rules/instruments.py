"""Outside instruments that documents often cite. A citation of one with another date is flagged."""

from datetime import date

from governance.rules.content import Basis

SIGNED_ON = {
    "45/2019/QH14": date(2019, 11, 20),
    "54/2019/QH14": date(2019, 11, 26),
    "59/2020/QH14": date(2020, 6, 17),
    "30/2020/NĐ-CP": date(2020, 3, 5),
    "145/2020/NĐ-CP": date(2020, 12, 14),
    "155/2020/NĐ-CP": date(2020, 12, 31),
    "96/2020/TT-BTC": date(2020, 11, 16),
}
ENTERPRISE_LAW = Basis("Luật Doanh nghiệp số 59/2020/QH14 ngày 17/6/2020")
SECURITIES_LAW = Basis("Luật Chứng khoán số 54/2019/QH14 ngày 26/11/2019")
SECURITIES_DECREE = Basis("Nghị định số 155/2020/NĐ-CP ngày 31/12/2020 của Chính phủ")
LABOUR_CODE = Basis("Bộ luật Lao động số 45/2019/QH14 ngày 20/11/2019")

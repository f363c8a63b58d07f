from datetime import date

from common.rules.dates import Month


class MonthConverter:
    regex = "(?:19|20|21)[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> Month:
        return Month.fromisoformat(value)

    def to_url(self, value: Month | date | str) -> str:
        return str(value)[:7]

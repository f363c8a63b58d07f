"""What the pay side tells the timesheets."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from common.registry import Providers
from common.rules.dates import Month
from people.models import Company


@dataclass(frozen=True)
class PayWindow:
    # The month's last day whose mark its own run reads.
    cutoff: date
    # The last day, in any month, whose mark an approved run has paid. Such marks stay editable.
    paid_through: date | None = None


pay_window: Providers[Callable[[Company, Month], PayWindow]] = Providers()

from django.utils.translation import gettext_lazy as _

from common.wording import Wording, register_steps

register_steps(
    {
        "people.standard_days": Wording(
            _("Standard days of {month:month}"),
            _(
                "{days} days − {rest:number} rest days − {holidays:number} holidays − {in_lieu:number} in lieu"
            ),
            result_style="number",
            clause="standard_days",
        )
    }
)

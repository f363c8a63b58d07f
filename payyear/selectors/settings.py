"""The settings in force for a year, and the articles behind them."""

from collections import defaultdict
from typing import Any

from django.utils.translation import gettext_lazy as _

from common.rules.steps import plain
from governance.selectors import citation
from payyear.models import BaseRow, Policy, Reviewed, Status
from payyear.rules.officers import Band
from payyear.rules.terms import DEFAULTS, Terms
from people.models import Company

# Clause key: its name, and its default article in the staff's and in the board's regulation.
CLAUSES = {
    "base": (_("Officers' base"), "9.2", "4"),
    "combined_posts": (_("Combined posts"), "", "3.3"),
    "advance": (_("Monthly advance"), "9.4", "8.1"),
    "by_days": (_("Executives' pay by days"), "9.4", ""),
    "ceiling": (_("Ceiling"), "9.2", "5"),
    "part_time": (_("Part-time remuneration"), "", "6"),
    "ceo_limit": (_("The general director's limit"), "4", ""),
    "approval": (_("Who approves pay"), "9.3", "7"),
    "appendix": (_("Method for the wage fund"), "6", ""),
    "reserve": (_("Wage reserve"), "7", ""),
    "distribution": (_("Use of the wage fund"), "8", ""),
    "performance": (_("Performance pay"), "10.2", ""),
    "settlement": (_("Year-end settlement"), "8", "9"),
    "reward": (_("Reward and welfare funds"), "17.1", ""),
    "officer_bonus": (_("Officers' bonus"), "17.2", "10.2"),
    "fund_use": (_("Use of the reward and welfare funds"), "18", ""),
    "bonus_conditions": (_("Conditions for a bonus"), "19", ""),
    "staff_bonus": (_("Staff bonus"), "20.2", ""),
}
DEFAULT_ARTICLES = {
    "staff": {key: staff for key, (_name, staff, _board) in CLAUSES.items() if staff},
    "board": {key: board for key, (_name, _staff, board) in CLAUSES.items() if board},
}


def policy_for(company: Company, year: int) -> Policy | None:
    approved = Policy.objects.filter(company=company, status=Status.APPROVED, first_year__lte=year)
    return approved.order_by("first_year", "pk").last()


def terms_for(company: Company, year: int) -> Terms:
    policy = policy_for(company, year)
    return policy.rules if policy else DEFAULTS


def citations_of(policy: Policy) -> dict[str, Any]:
    """A clause that the board's regulation lacks is cited from the staff's."""
    staff, board = (
        {
            clause: citation(document, article=number)
            for clause, number in policy.articles.get(name, {}).items()
        }
        for name, document in (("staff", policy.staff_regulation), ("board", policy.board_regulation))
    )
    return plain({"staff": staff, "board": staff | board})


def freeze_settings(record: Reviewed, year: int) -> Terms:
    """Copies the settings in force onto a record that is being computed."""
    policy = policy_for(record.company, year)
    record.terms = plain(policy.rules if policy else DEFAULTS)
    record.citations = policy.citations if policy else {}
    return record.rules


def base_table(company: Company) -> dict[str, list[Band]]:
    bands = defaultdict(list)
    for row in BaseRow.objects.filter(company=company):
        bands[row.office].append(Band(row.capital, row.revenue, row.profit, row.monthly))
    return dict(bands)

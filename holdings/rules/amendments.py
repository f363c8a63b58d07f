"""Whether new terms are worse for those who have already bought."""

from collections.abc import Iterable, Iterator

from common.rules.messages import N_, Message
from common.rules.money import Exact
from esop.rules.terms import Event, LeaverRule, LockStart, Remedy, Terms
from holdings.rules.locks import percent_free
from holdings.rules.remedies import MILD


def schedule_of(terms: Terms, name: str) -> list[tuple[int, Exact]]:
    return [(tranche.months, tranche.percent) for tranche in terms.tranches_for(name)]


def worsenings(old: Terms, new: Terms, schedules: Iterable[str], price: int) -> list[Message]:
    """One message for each point that is worse. A better point does not make up for it."""
    found = [message for name in sorted(set(schedules)) for message in _later_releases(old, new, name)]
    old_price, new_price = (
        price if each.buyback_price is None else each.buyback_price for each in (old, new)
    )
    tests = (
        (
            new.lock_start == LockStart.LISTING != old.lock_start,
            N_("The lock-up would start later, from the listing."),
        ),
        (new.derived_locked > old.derived_locked, N_("Bonus shares would be locked.")),
        (new.bars_pledges > old.bars_pledges, N_("Pledging the shares would be barred.")),
        (new.notice_days < old.notice_days, N_("The notice before a recall would be shorter.")),
        (new.repay_working_days < old.repay_working_days, N_("The time to repay would be shorter.")),
        (new_price < old_price, N_("Recalled shares would be paid for at a lower price.")),
        (
            new.deduction_per_derived_share > old.deduction_per_derived_share,
            N_("More would be deducted for each bonus share."),
        ),
        (new.holder_bears_costs > old.holder_bears_costs, N_("The holder would bear the taxes and fees.")),
        (
            new.amendment_may_worsen > old.amendment_may_worsen,
            N_("Holders would lose their protection against worse terms."),
        ),
    )
    found += [Message(template) for worse, template in tests if worse]
    for event in Event:
        if _harsher(old.leaver_rule(event), new.leaver_rule(event), new):
            template = N_("The rule for “{event:label}” could leave the holder worse off.")
            found.append(Message(template, {"event": event}))
    return found


def _later_releases(old: Terms, new: Terms, name: str) -> Iterator[Message]:
    before, after = schedule_of(old, name), schedule_of(new, name)
    for months, _percent in before:
        was, now = percent_free(before, months), percent_free(after, months)
        if now < was:
            template = N_("After {months} months {now:number}% would be free, instead of {was:number}%.")
            yield Message(template, {"months": months, "now": now, "was": was})


def _harsher(old: LeaverRule, new: LeaverRule, terms: Terms) -> bool:
    """Which of two penalties costs more depends on the share price, so swapping them counts as worse."""
    if new.alternative not in (None, old.alternative, old.remedy, *MILD):
        return True
    if new.remedy in MILD:
        return old.remedy == Remedy.HEIRS_FREED != new.remedy
    undiluted = (old.remedy, new.remedy) == (Remedy.RECALL_AT_DILUTED_PRICE, Remedy.RECALL_AT_ISSUE_PRICE)
    no_worse = old.remedy == new.remedy or (undiluted and not terms.deduction_per_derived_share)
    return not no_worse or new.outlasts_lockup > old.outlasts_lockup

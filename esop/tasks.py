from datetime import date

from django.core.mail import send_mail
from django.urls import reverse

from common import clock
from common.jobs import job_handler, report_progress
from common.models import Job
from common.rules import display
from common.rules.messages import N_, Refusal
from esop.models import Offer, Programme, Roster, Round
from esop.services.approval import approve_list
from esop.services.closing import close_programme
from governance.services import reporting_to


@job_handler("esop.approve")
def approve(job: Job) -> str:
    """For a long list, whose resolution takes a while to print."""
    roster, arguments = Roster.objects.get(pk=job.arguments["roster"]), job.arguments
    if not roster.is_final:
        day = arguments["day"] and date.fromisoformat(arguments["day"])
        with reporting_to(job):
            approve_list(
                actor=job.started_by,
                roster=roster,
                revision=arguments["revision"],
                day=day,
                accept_warnings=arguments["accept_warnings"],
            )
    return roster.get_absolute_url()


@job_handler("esop.close")
def close(job: Job) -> str:
    """For many buyers, whose shares take a while to enter in the ledger."""
    programme = Programme.objects.get(pk=job.arguments["programme"])
    if programme.status != Programme.Status.CLOSED:
        close_programme(actor=job.started_by, programme=programme)
    return programme.get_absolute_url()


@job_handler("esop.notify")
def notify(job: Job) -> str:
    """Tells each person once that the window is set. The message holds no quantity: that stays behind the sign-in."""
    round = Round.objects.get(pk=job.arguments["round"])
    assert round.opens_on
    assert round.closes_on
    text = (
        f"Anh/chị có tên trong danh sách được mua cổ phiếu theo {round.programme} của {round.programme.company}.\n"
        f"Thời hạn đăng ký và nộp tiền: từ {display.day(round.opens_on)} đến hết {display.day(round.closes_on)}.\n"
        f"Xem và trả lời tại {job.arguments['site']}{reverse('esop:my_offers')} hoặc liên hệ bộ phận nhân sự."
    )
    offers = list(
        round.offers.filter(offered__gt=0, emailed_on=None).exclude(person__email="").select_related("person")
    )
    for done, offer in enumerate(offers, 1):
        try:
            send_mail(f"{round.programme}: đăng ký mua cổ phiếu", text, None, [offer.person.email])
        except OSError as error:
            raise Refusal(
                N_("The window is set, but e-mail could not be sent: {cause}"), cause=error
            ) from None
        Offer.objects.filter(pk=offer.pk).update(emailed_on=clock.today())
        report_progress(job, done, len(offers))
    return round.get_absolute_url()

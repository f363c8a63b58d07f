from django.urls import reverse

from common.jobs import job_handler
from common.models import Job
from operations.verification import verify_and_record


@job_handler("operations.verify")
def verify(job: Job) -> str:
    verify_and_record()
    return reverse("operations:integrity")

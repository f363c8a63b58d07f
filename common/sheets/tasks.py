from common.jobs import job_handler
from common.models import Job
from common.rules.messages import N_, Refusal
from common.sheets.models import Upload
from common.sheets.services import import_upload

IMPORT = "sheets.import"


@job_handler(IMPORT)
def import_in_background(job: Job) -> str:
    upload = Upload.objects.current().filter(pk=job.arguments["upload"]).first()
    if upload is None:
        raise Refusal(
            N_("This file has been imported or discarded already. Send it again if it is still needed.")
        )
    return import_upload(upload=upload, fingerprint=job.arguments["fingerprint"]).importer.done_url()

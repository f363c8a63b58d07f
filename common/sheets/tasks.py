from common.jobs import job_handler
from common.models import Job
from common.sheets.models import Upload
from common.sheets.services import already_gone, import_upload

IMPORT = "sheets.import"


@job_handler(IMPORT)
def import_in_background(job: Job) -> str:
    upload = Upload.objects.current().filter(pk=job.arguments["upload"]).first()
    if upload is None:
        raise already_gone()
    return import_upload(upload=upload, fingerprint=job.arguments["fingerprint"]).importer.done_url()

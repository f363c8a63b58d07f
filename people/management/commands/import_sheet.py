from common.sheets.command import ImportCommand
from people.models import Company


class Command(ImportCommand):
    companies = Company.objects.all()

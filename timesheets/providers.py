from people import hooks
from timesheets.services.settings import add_defaults

hooks.company_created.register(add_defaults)

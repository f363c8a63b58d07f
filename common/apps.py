from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CommonConfig(AppConfig):
    name = "common"

    def ready(self) -> None:
        # Each app registers what it offers to the others in these modules.
        autodiscover_modules("step_wording", "calculators", "providers", "resources", "tasks")

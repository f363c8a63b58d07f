"""What every management command shares: bad input exits 2 and changes nothing."""

import json
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from common.rules.messages import Refusal
from common.rules.steps import plain
from common.wording import say


class Command(BaseCommand):
    requires_system_checks: list[str] = []
    uses_database = True

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.uses_database:
                migrate_if_needed()
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(describe(refusal), returncode=2) from None
        except ValidationError as error:
            raise CommandError("\n".join(error.messages), returncode=2) from None

    def write_json(self, value: Any) -> None:
        self.stdout.write(json.dumps(plain(value), ensure_ascii=False, indent=1))


def describe(refusal: Refusal) -> str:
    """One line a fault, led by the input that it is about."""
    return "\n".join(f"{each.field}: {say(each)}" if each.field else say(each) for each in refusal.messages)


def migrate_if_needed() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)

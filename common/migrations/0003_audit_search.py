from typing import Any

from django.db import migrations, models

from common.rules.text import folded

BATCH = 500


def fill_search_text(apps: Any, schema_editor: Any) -> None:
    entries = apps.get_model("common", "AuditEntry").objects
    last = 0
    while batch := list(entries.filter(pk__gt=last).order_by("pk").defer("before", "after")[:BATCH]):
        for entry in batch:
            entry.search_text = folded(f"{entry.actor_name} {entry.subject} {entry.reason}")
        entries.bulk_update(batch, ["search_text"])
        last = batch[-1].pk


class Migration(migrations.Migration):
    dependencies = [("common", "0002_initial")]

    operations = [
        migrations.AddField(
            model_name="auditentry",
            name="search_text",
            field=models.TextField(blank=True, editable=False),
        ),
        migrations.AddIndex(
            model_name="auditentry",
            index=models.Index(
                fields=["action", "subject_type", "company", "subject_id"], name="audit_by_action"
            ),
        ),
        migrations.RunPython(fill_search_text, migrations.RunPython.noop),
    ]

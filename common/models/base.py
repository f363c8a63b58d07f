from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

from django.db import models

if TYPE_CHECKING:
    # The type checker's Django plugin reads `null=True` from its own field classes only.
    DongField = SharesField = models.BigIntegerField
else:

    class DongField(models.BigIntegerField):
        """Whole đồng. Forms read it as 15.000.000."""

    class SharesField(models.BigIntegerField):
        """Whole shares."""


def field_labels(model: type[models.Model]) -> dict[str, str]:
    return {field.name: str(field.verbose_name) for field in model._meta.fields}


class FrozenRecordError(RuntimeError):
    """Code tried to change what is final. A linked entry corrects it instead."""


class AppendOnlyQuerySet(models.QuerySet):
    def update(self, **kwargs: Any) -> NoReturn:
        raise FrozenRecordError(self.model._meta.label)

    def delete(self) -> NoReturn:
        raise FrozenRecordError(self.model._meta.label)


class AppendOnlyModel(models.Model):
    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise FrozenRecordError(self._meta.label)
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise FrozenRecordError(self._meta.label)


class FreezingModel(models.Model):
    """Changes freely until its stored row matches `frozen_when`, and never after."""

    frozen_when: ClassVar[models.Q]
    # The foreign key to the record that `frozen_when` describes, for a part that freezes with its whole.
    frozen_with: ClassVar[str] = ""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.refuse_if_frozen()
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self.refuse_if_frozen()
        return super().delete(*args, **kwargs)

    def refuse_if_frozen(self) -> None:
        whole: Any = type(self)
        key = self.pk
        if self.frozen_with:
            whole = self._meta.get_field(self.frozen_with).related_model
            key = getattr(self, f"{self.frozen_with}_id")
        if key and whole._base_manager.filter(self.frozen_when, pk=key).exists():
            raise FrozenRecordError(self._meta.label)

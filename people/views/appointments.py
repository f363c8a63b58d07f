from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.access import OFFICE, Role
from common.views import Action, DeletePage, EditPage, Endpoint, ListPage, Record
from common.views.base import Crumb
from people.forms import AppointmentForm, NewAppointmentForm
from people.models import Appointment
from people.services.persons import appoint_outsider, save_appointment
from people.tables import AppointmentTable

TITLE = _("Board and officers")


class AppointmentList(ListPage):
    roles = OFFICE
    title = TITLE
    subtitle = _("Votes, signatures and officers' pay follow these appointments and their dates.")
    table_class = AppointmentTable
    search_fields = ("person__search_text",)
    empty_text = _("Record the chair, the board members, the supervisors and the executives here.")

    def get_rows(self) -> QuerySet[Appointment]:
        return self.company.appointments.select_related("person", "title").order_by("title_id", "start")

    def get_actions(self) -> list[Action]:
        return [Action(_("Record an appointment"), reverse("people:add_appointment"), "plus", primary=True)]


class UnderAppointments(Endpoint):
    roles = (Role.HR_CLERK, Role.SECRETARY)

    def get_crumbs(self) -> list[Crumb]:
        return [(TITLE, reverse("people:appointments"))]


class AddAppointment(UnderAppointments, EditPage):
    title = _("Record an appointment")
    form_class = NewAppointmentForm

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"person": self.request.GET.get("person", "")[:18]}
        return {"instance": Appointment(company=self.company), "viewer": self.viewer, "initial": initial}

    def submit(self, form: NewAppointmentForm) -> str:
        if person := form.cleaned_data["person"]:
            form.instance.person = person
            save_appointment(actor=self.actor, appointment=form.instance)
        else:
            appoint_outsider(
                actor=self.actor, appointment=form.instance, full_name=form.cleaned_data["outsider"]
            )
        return reverse("people:appointments")


class EditAppointment(UnderAppointments, Record[Appointment], EditPage):
    queryset = Appointment.objects.select_related("person", "company", "title")
    form_class = AppointmentForm

    def get_title(self) -> str:
        return self.record.person.full_name

    def submit(self, form: AppointmentForm) -> str:
        save_appointment(actor=self.actor, appointment=form.instance)
        return reverse("people:appointments")


class DeleteAppointment(UnderAppointments, DeletePage[Appointment]):
    queryset = Appointment.objects.select_related("person", "title")
    intro = _("Only for a record entered by mistake. When a term ends, enter its last day instead.")

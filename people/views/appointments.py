from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from common.access import OFFICE
from common.views import Action, DeletePage, EditPage, Endpoint, ListPage, Record
from common.views.base import Crumb
from people.access import APPOINTERS
from people.forms import AppointmentForm, NewAppointmentForm
from people.models import Appointment, Person
from people.services.persons import appoint_outsider, delete_appointment, save_appointment
from people.tables import AppointmentTable
from people.views.base import link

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

    def get_table(self, rows: Any) -> AppointmentTable:
        hidden = () if self.viewer.has(*APPOINTERS) else ("edit",)
        return AppointmentTable(rows, viewer=self.viewer, exclude=hidden)

    def get_actions(self) -> list[Action]:
        return [Action(_("Record an appointment"), link("add_appointment"), "plus", primary=True)]


class UnderAppointments(Endpoint):
    roles = APPOINTERS

    def get_crumbs(self) -> list[Crumb]:
        return [(TITLE, link("appointments"))]


class AddAppointment(UnderAppointments, EditPage):
    title = _("Record an appointment")
    form_class = NewAppointmentForm

    def get_form_kwargs(self) -> dict[str, Any]:
        people = self.viewer.visible(Person.objects.all(), self.roles)
        initial = {"person": self.request.GET.get("person", "")[:18]}
        return {"instance": Appointment(company=self.company), "people": people, "initial": initial}

    def submit(self, form: NewAppointmentForm) -> str:
        if person := form.cleaned_data["person"]:
            form.instance.person = person
            save_appointment(actor=self.actor, appointment=form.instance)
        else:
            appoint_outsider(
                actor=self.actor, appointment=form.instance, full_name=form.cleaned_data["outsider"]
            )
        return link("appointments")


class EditAppointment(UnderAppointments, Record[Appointment], EditPage):
    queryset = Appointment.objects.select_related("person", "company", "title")
    form_class = AppointmentForm

    def get_title(self) -> str:
        return self.record.person.full_name

    def submit(self, form: AppointmentForm) -> str:
        save_appointment(actor=self.actor, appointment=form.instance)
        return link("appointments")


class DeleteAppointment(UnderAppointments, DeletePage[Appointment]):
    queryset = Appointment.objects.select_related("person", "title")
    intro = _("Only for a record entered by mistake. When a term ends, enter its last day instead.")

    def delete_record(self) -> None:
        delete_appointment(actor=self.actor, appointment=self.record)

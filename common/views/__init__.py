from common.views.base import Action, Endpoint, Page, Record
from common.views.details import DetailPage, Download
from common.views.editing import DeletePage, EditPage, FormPage
from common.views.lists import ListPage

__all__ = [
    "Action",
    "DeletePage",
    "DetailPage",
    "Download",
    "EditPage",
    "Endpoint",
    "FormPage",
    "ListPage",
    "Page",
    "Record",
]

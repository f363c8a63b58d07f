from django.db.models import QuerySet

from common.views import DetailPage
from governance.models import Document
from governance.selectors import readers


class DocumentPage(DetailPage[Document]):
    roles = readers.READERS

    def get_queryset(self) -> QuerySet[Document]:
        return readers.readable_documents(self.viewer)

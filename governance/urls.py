from django.urls import path

from governance.views import documents

app_name = "governance"
urlpatterns = [path("documents/<int:pk>/", documents.DocumentPage.as_view(), name="document")]

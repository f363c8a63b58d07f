from django.urls import path

from operations import views

app_name = "operations"
urlpatterns = [
    path("audit/", views.AuditLog.as_view(), name="audit_log"),
    path("audit/<int:pk>/", views.AuditEntryPage.as_view(), name="audit_entry"),
    path("audit/integrity/", views.IntegrityCheck.as_view(), name="integrity"),
]

from django.urls import path

from common.sheets import views

app_name = "sheets"
urlpatterns = [
    path("files/<int:pk>/", views.ReviewPage.as_view(), name="review"),
    path("files/<int:pk>/faults/", views.MarkedFile.as_view(), name="marked"),
    path("<str:name>/", views.UploadPage.as_view(), name="upload"),
]

from django.urls import path

from esop.views import programmes

app_name = "esop"
urlpatterns = [path("programmes/<int:pk>/", programmes.ProgrammePage.as_view(), name="programme")]
urlpatterns += [path("lists/<int:pk>/", programmes.RosterPage.as_view(), name="roster")]

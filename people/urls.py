from django.urls import path

from people.views import persons

app_name = "people"
urlpatterns = [
    path("", persons.PersonList.as_view(), name="persons"),
    path("<int:pk>/", persons.PersonPage.as_view(), name="person"),
]

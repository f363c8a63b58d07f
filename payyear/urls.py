from django.urls import URLPattern

app_name = "payyear"
urlpatterns: list[URLPattern] = []

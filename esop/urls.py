from django.urls import URLPattern

app_name = "esop"
urlpatterns: list[URLPattern] = []

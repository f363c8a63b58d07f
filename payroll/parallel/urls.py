from django.urls import path

from payroll.parallel import views

urlpatterns = [
    path("runs/<int:pk>/parallel/", views.ParallelPage.as_view(), name="parallel"),
    path("runs/<int:pk>/parallel/remove/", views.RemoveSheet.as_view(), name="remove_parallel"),
    path("payslips/<int:pk>/parallel/", views.ParallelPayslip.as_view(), name="parallel_payslip"),
]

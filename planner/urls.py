from django.contrib import admin
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from planner.core.access import Role, requires

admin.autodiscover()

urlpatterns = [
    path("login/", auth.LoginView.as_view(), name="login"),
    path("logout/", login_not_required(auth.LogoutView.as_view()), name="logout"),
    path(
        "password/",
        requires(Role.VIEWER)(auth.PasswordChangeView.as_view()),
        name="password_change",
    ),
    path("password/changed/", auth.PasswordChangeDoneView.as_view(), name="password_change_done"),
    path("", include("scheduling.views.urls")),
    path("api/", include("scheduling.api.urls")),
    path("api/", include("masterdata.api.urls")),
    path("api/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/docs/", SpectacularSwaggerSplitView.as_view(), name="api-docs"),
    path("data/", include("masterdata.views.urls")),
    path("admin/", admin.site.urls),
]

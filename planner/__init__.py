"""The Django project: settings, routes, access and start-up."""

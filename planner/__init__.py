"""The Django project: settings, routes, access and start-up."""

__version__ = "1.0.0"

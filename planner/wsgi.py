import gc
import os

from django.core.wsgi import get_wsgi_application

# Opening a large plan makes a million objects that all stay. At its usual threshold the garbage
# collector would take as long as the opening itself.
gc.set_threshold(100_000)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.settings")
application = get_wsgi_application()

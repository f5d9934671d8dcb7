"""Gives the failures that a planner can mend their status codes, wherever in the API they arise."""

from typing import Any

from rest_framework import status, views
from rest_framework.response import Response

from scheduling.engine.editing import MoveError
from scheduling.engine.errors import InputError
from scheduling.plans import PlanError
from scheduling.runs import QueueFullError

STATUS = {
    InputError: status.HTTP_400_BAD_REQUEST,
    MoveError: status.HTTP_400_BAD_REQUEST,
    PlanError: status.HTTP_409_CONFLICT,
    QueueFullError: status.HTTP_429_TOO_MANY_REQUESTS,
}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    for kind, code in STATUS.items():
        if isinstance(error, kind):
            return Response({"detail": str(error)}, code)
    return views.exception_handler(error, context)

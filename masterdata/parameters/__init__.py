"""The plan parameters, which the tables, the commands and the API all read as text."""

from masterdata.parameters.definitions import (
    CLOCK,
    DEFINITIONS,
    ENGINE,
    FILES,
    GROUPS,
    LOTS,
    OVERRIDES,
    Definition,
    ParameterError,
    find,
    resolve,
)

__all__ = [
    "CLOCK",
    "DEFINITIONS",
    "ENGINE",
    "FILES",
    "GROUPS",
    "LOTS",
    "OVERRIDES",
    "Definition",
    "ParameterError",
    "find",
    "resolve",
]

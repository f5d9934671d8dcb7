"""The Python names that a release offers to programs, each described in one line of text."""

import ast
import inspect
from dataclasses import fields, is_dataclass
from enum import Enum
from importlib import import_module
from inspect import Parameter
from pkgutil import resolve_name

from django.db.models import Model

OUR_PACKAGES = ("planner.", "masterdata.", "scheduling.")
EVERY_NAME = None
PROMISED = {
    "masterdata.models": EVERY_NAME,
    "masterdata.scripting": EVERY_NAME,
    "masterdata.exchange.importing": EVERY_NAME,
    "scheduling.models": EVERY_NAME,
    "scheduling.snapshot": EVERY_NAME,
    "scheduling.planfile": EVERY_NAME,
    "scheduling.plans": EVERY_NAME,
    "scheduling.runs": EVERY_NAME,
    "scheduling.workbench": EVERY_NAME,
    "scheduling.engine.problem": EVERY_NAME,
    "scheduling.engine.plan": EVERY_NAME,
    "scheduling.engine.settings": EVERY_NAME,
    "scheduling.engine.errors": EVERY_NAME,
    "scheduling.engine.solver": ("Progress", "cores", "rare_collections", "solve"),
    "scheduling.engine.verify": ("verify",),
    "scheduling.engine.editing": ("MoveError", "allowed_resources", "editable", "move", "pin"),
    "scheduling.engine.explain": ("Cause", "Explanation", "Reason", "explain"),
    "scheduling.engine.promise": ("Promise", "promise"),
    "scheduling.engine.lotsizing.problem": EVERY_NAME,
    "scheduling.engine.lotsizing.plan": EVERY_NAME,
    "scheduling.engine.lotsizing.solver": ("Progress", "solve"),
    "planner.settings": EVERY_NAME,
    "planner.wsgi": EVERY_NAME,
    "planner.celery": EVERY_NAME,
}
"""Where names are listed, the module's others are tuning constants or take internal types."""


def offered():
    """Each name, as `module:name.member`, with its description."""
    for module, names in PROMISED.items():
        for name in names or _public_names(import_module(module)):
            yield from _with_members(f"{module}:{name}")


def describe(name):
    """A signature, an enumeration member's value, or nothing for what only has to exist."""
    owner, _, member = name.rpartition(".")
    if ":" in owner and member in _field_names(resolve_name(owner)):
        return ""
    value = resolve_name(name)
    if isinstance(value, Enum):
        return f"= {value.value}"
    if not (inspect.isroutine(value) or _has_own_constructor(value)):
        return ""
    parameters = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else 0)
        for each in inspect.signature(value).parameters.values()
    ]
    return str(inspect.Signature(parameters)).replace("=0", "=...")


def keeps(then, now):
    """Whether each use that fitted the description `then` fits `now`."""
    if not (then.startswith("(") and now.startswith("(")):
        return then in ("", now)
    old, new = _parameters(then), _parameters(now)
    positional = [name for name, each in old.items() if each.kind < Parameter.VAR_POSITIONAL]
    return (
        [name for name in new if name in old] == list(old)
        and list(new)[: len(positional)] == positional
        and all(_accepts(new[name], each) for name, each in old.items())
        and not any(_required(each) for name, each in new.items() if name not in old)
    )


def _accepts(new, old):
    same_kind = new.kind in (old.kind, Parameter.POSITIONAL_OR_KEYWORD)
    return same_kind and (_required(old) or not _required(new))


def _required(parameter):
    variadic = parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
    return parameter.default is parameter.empty and not variadic


def _parameters(signature):
    return inspect.signature(eval(f"lambda {signature[1:-1]}: None")).parameters


def _public_names(module):
    if hasattr(module, "__all__"):
        return module.__all__
    names = []
    for node in ast.parse(inspect.getsource(module)).body:
        match node:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                names.append(name)
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                names.append(name)
    return [name for name in names if not name.startswith("_") and name != "logger"]


def _with_members(name):
    yield name, describe(name)
    value = resolve_name(name)
    if inspect.isclass(value) and value.__module__.startswith(OUR_PACKAGES):
        for member in _members(value):
            if member in _field_names(value):
                yield f"{name}.{member}", ""
            else:
                yield from _with_members(f"{name}.{member}")


def _members(kind):
    """Those that Planloom declares. A dataclass's fields are in its signature."""
    if issubclass(kind, Enum):
        return list(kind.__members__)
    declared = {
        name
        for base in kind.__mro__
        if base.__module__.startswith(OUR_PACKAGES)
        for name, member in vars(base).items()
        if not name.startswith("_") and _is_declared(member)
    }
    return sorted(declared | (_field_names(kind) if issubclass(kind, Model) else set()))


def _is_declared(member):
    if inspect.isclass(member):
        return issubclass(member, Enum)
    return inspect.isfunction(member) or isinstance(member, property | classmethod | staticmethod)


def _field_names(kind):
    if is_dataclass(kind):
        return {field.name for field in fields(kind)}
    return {field.name for field in kind._meta.fields} if issubclass(kind, Model) else set()


def _has_own_constructor(value):
    if not inspect.isclass(value) or issubclass(value, Enum):
        return False
    return is_dataclass(value) or "__init__" in vars(value)

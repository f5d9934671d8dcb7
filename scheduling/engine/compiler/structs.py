"""Machine code for an entry point that works on structs, kept as an object file."""

import ctypes
import os
from collections.abc import Callable
from hashlib import sha256
from inspect import signature
from pathlib import Path
from typing import Any

import llvmlite
from llvmlite import binding as llvm

from scheduling.engine.compiler.statements import ENTRY, translate

SPEED_LEVEL = 2
_engines: list[object] = []
"""Each owns the machine code of an entry point."""


def processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        return "", ""


def target() -> Any:
    name, features = processor()
    machine = llvm.Target.from_triple(llvm.get_process_triple())
    return machine.create_target_machine(
        name, features, SPEED_LEVEL, codemodel="jitdefault", jit=True
    )


def file_of(function: Any, folder: Path) -> Path:
    """Named for the processor too, since machines may share a folder."""
    digest = sha256(repr((processor(), llvmlite.__version__)).encode()).hexdigest()
    return folder / f"{function.__name__}-{digest[:16]}.o"


def load(function: Any, folder: Path) -> Callable[..., int] | None:
    """`None` if the cache lacks it, or has it damaged."""
    try:
        content = file_of(function, folder).read_bytes()
    except OSError:
        return None
    code = content[: -sha256().digest_size]
    return linked(function, code) if code + sha256(code).digest() == content else None


def build(function: Any, folder: Path) -> Callable[..., int]:
    machine, source = target(), translate(function)
    source.triple, source.data_layout = machine.triple, str(machine.target_data)
    module = llvm.parse_assembly(str(source))
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(SPEED_LEVEL)
    # The lists are short, so wider loops would only be longer code.
    tuning.loop_vectorization = tuning.loop_unrolling = tuning.slp_vectorization = False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    code, file = machine.emit_object(module), file_of(function, folder)
    folder.mkdir(parents=True, exist_ok=True)
    (draft := file.with_suffix(f".{os.getpid()}")).write_bytes(code + sha256(code).digest())
    draft.replace(file)
    return linked(function, code)


def linked(function: Any, code: bytes) -> Callable[..., int]:
    """A call through ctypes lets other threads run meanwhile."""
    _engines.append(engine := llvm.create_mcjit_compiler(llvm.parse_assembly(""), target()))
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    words = [ctypes.c_int64] * (1 + len(signature(function).parameters))
    return ctypes.CFUNCTYPE(*words)(engine.get_function_address(ENTRY))

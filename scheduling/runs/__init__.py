"""Runs: their life cycle, the heartbeat of each attempt, and the workers' upkeep."""

from scheduling.runs.lifecycle import (
    MAX_ATTEMPTS,
    WORK,
    QueueFullError,
    answer,
    cancel,
    claim,
    claim_new,
    execute,
    perform,
    send,
    stop,
    submit,
    sweep,
    worker_name,
    workers_alive,
)

__all__ = [
    "MAX_ATTEMPTS",
    "WORK",
    "QueueFullError",
    "answer",
    "cancel",
    "claim",
    "claim_new",
    "execute",
    "perform",
    "send",
    "stop",
    "submit",
    "sweep",
    "worker_name",
    "workers_alive",
]

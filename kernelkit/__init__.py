"""Compiles, caches and launches one kernel source on CPUs and GPUs. Internal to feclab."""

from kernelkit.backend import Backend, BackendError
from kernelkit.selection import machine_report, select_backend, select_backends

__all__ = ["Backend", "BackendError", "machine_report", "select_backend", "select_backends"]

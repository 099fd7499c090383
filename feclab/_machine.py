"""Where the batches run: this machine's CPU or GPUs, or a Dask cluster."""

import re
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from typing import Any

from fec._settings import choices
from feclab._errors import FeclabError
from feclab._runner.devices import Devices
from feclab._runner.workers import LocalWorkers, Workers
from kernelkit import BackendError, select_backends

BACKENDS = ("auto", "cpu", "cuda")
MAX_THREADS = 1024


@dataclass(frozen=True)
class Machine:
    """With a `scheduler` there are no `devices`, and each worker picks its own by `backend`."""

    backend: str
    devices: Devices | None = None
    threads: int = 0
    scheduler: Any = None

    @classmethod
    def chosen(
        cls, backend: Any, threads: int | None, gpus: object = None, scheduler: object = None
    ) -> "Machine":
        if backend not in BACKENDS:
            known = choices(backend, BACKENDS, "choices")
            raise FeclabError(f"backend = {backend}: unknown name; {known}")
        if threads is not None and not (isinstance(threads, int) and 1 <= threads <= MAX_THREADS):
            problem = f"should be a whole number from 1 to {MAX_THREADS}"
            raise FeclabError(f"threads = {threads}: {problem}")
        if scheduler is not None:
            if threads is not None or gpus is not None:
                raise FeclabError(
                    "threads and gpus do not apply with a scheduler; start each worker with"
                    " --nthreads, and with CUDA_VISIBLE_DEVICES"
                )
            return cls(backend, scheduler=scheduler)
        try:
            devices = Devices(select_backends(backend, None if gpus is None else _indices(gpus)))
        except BackendError as error:
            raise FeclabError(str(error)) from None
        return cls(
            backend, devices, threads if threads and devices.name == "cpu" else devices.threads
        )

    def workers(self) -> AbstractContextManager[Workers]:
        if self.devices:
            return closing(LocalWorkers(self.devices, self.threads))
        from feclab._cluster.connection import cluster_workers

        return cluster_workers(self.scheduler, self.backend)


def _indices(gpus: object) -> list[int]:
    text = ",".join(map(str, gpus)) if isinstance(gpus, list | tuple | range) else str(gpus)
    if not re.fullmatch(r"\s*[0-9]{1,4}([\s,]+[0-9]{1,4})*[\s,]*", text):
        raise FeclabError(f"gpus = {gpus}: should list the indices of GPUs, as in 0,2")
    return [int(index) for index in re.findall("[0-9]+", text)]

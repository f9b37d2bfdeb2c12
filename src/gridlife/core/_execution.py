"""The one seam for parallel work, and for telling the user how far it is."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from gridlife.core._errors import CalculationError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

Progress = Callable[[str, int, int], None]
"""Called with a stage's name, the units of work done, and the units in all."""


def silent(stage: str, done: int, total: int) -> None:
    """Progress that goes nowhere."""


@dataclass(frozen=True)
class Execution:
    """Where work runs and where its progress goes. With no executor, it runs in this process."""

    executor: Executor | None = None
    progress: Progress = silent

    def map(
        self,
        stage: str,
        work: Callable[[Task], Outcome],
        tasks: Sequence[Task],
        keep: Callable[[int, Outcome], None] = lambda index, outcome: None,
    ) -> list[Outcome]:
        """The outcomes of independent tasks, in the tasks' order. `keep` gets each as it comes."""
        if self.executor is None or len(tasks) == 1:
            outcomes = []
            for index, task in enumerate(self.track(stage, tasks)):
                outcomes.append(work(task))
                keep(index, outcomes[-1])
            return outcomes
        self.progress(stage, 0, len(tasks))
        futures = {self.executor.submit(work, task): index for index, task in enumerate(tasks)}
        try:
            for done, future in enumerate(as_completed(futures), start=1):
                keep(futures[future], future.result())
                self.progress(stage, done, len(tasks))
        except BrokenExecutor as error:
            raise CalculationError(
                f"{stage}: a worker process crashed, ran out of memory or lacks the code: {error}"
            ) from error
        finally:
            for future in futures:
                future.cancel()
        return [future.result() for future in futures]

    def track(self, stage: str, tasks: Sequence[Task]) -> Iterator[Task]:
        """Yield each task, and report it done when the next is asked for."""
        for done, task in enumerate(tasks):
            self.progress(stage, done, len(tasks))
            yield task
        self.progress(stage, len(tasks), len(tasks))


@contextmanager
def local_execution(workers: int | None, progress: Progress = silent) -> Iterator[Execution]:
    """Local processes, one a core by default. They start only when there is work for them."""
    # Unlike the standard pool, loky's needs no `__main__` guard in a script on Windows or macOS.
    import loky

    count = workers or loky.cpu_count(only_physical_cores=False)
    if count == 1:
        yield Execution(None, progress)
        return
    executor = loky.ProcessPoolExecutor(count)
    try:
        yield Execution(executor, progress)
    finally:
        executor.shutdown(kill_workers=True)

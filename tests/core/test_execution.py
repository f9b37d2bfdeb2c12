import os

import pytest

from gridlife import CalculationError
from gridlife.core._execution import local_execution


@pytest.mark.parametrize("workers", [1, 2])
def test_outcomes_keep_the_order_of_the_tasks_and_progress_reaches_the_end(workers):
    seen = []
    with local_execution(workers, lambda *state: seen.append(state)) as execution:
        assert execution.map("work", abs, [-3, 1, -2]) == [3, 1, 2]
    assert seen == [("work", done, 3) for done in range(4)]


def test_a_worker_that_dies_is_an_error_and_not_a_hang():
    with local_execution(2) as execution, pytest.raises(CalculationError, match="worker"):
        execution.map("work", os._exit, [1, 1])

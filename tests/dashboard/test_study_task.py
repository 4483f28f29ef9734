import queue
import time

from dashboard.state.library import Library
from dashboard.state.store import State
from dashboard.studies.task import CANCELLED, Task
from dashboard.widgets.chart import Missing
from seiscore import SeiscoreError


def test_a_task_is_cancelled_resumed_and_done_again_only_for_new_inputs():
    posted, started, stopped = queue.Queue(), queue.Queue(), queue.Queue()
    task = Task(State(Library(), posted.put), lambda: None, lambda: None)

    def work(value, progress):
        started.put(value)
        try:
            while value == "endless":
                progress(0.5)
                time.sleep(0.001)
        finally:
            stopped.put(value)
        if value == "bad":
            raise SeiscoreError("No.")
        return value.upper()

    def finished(value):
        while task(work, value) is None:
            posted.get(timeout=30)()
        return task.result

    for _ in range(2):
        assert (task(work, "endless"), started.get(timeout=30)) == (None, "endless")
        task.cancel()
        assert (stopped.get(timeout=30), task(work, "endless")) == ("endless", CANCELLED)
        task.resume()
    assert [finished("a"), finished("a"), finished("bad"), finished(Missing("Why."))] == [
        "A",
        "A",
        "No.",
        "Why.",
    ]
    assert list(started.queue) == ["a", "bad"]

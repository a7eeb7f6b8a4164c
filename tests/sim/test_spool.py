import threading
from itertools import count

import numpy as np
import pytest

from syncsep_sim import Trace, Wave, spool
from syncsep_sim.spool import Spool
from syncsep_sim.threads import ahead, meanwhile


@pytest.mark.parametrize("initial", [0, 1])
def test_any_span_is_as_in_memory(initial, monkeypatch):
    monkeypatch.setattr(spool, "IN_MEMORY_BYTES", 100)
    monkeypatch.setattr(spool, "MOST_EDGES", 50)
    random = np.random.default_rng(initial)
    edges_s = np.sort(random.choice(4000, 501, replace=False)) / 1000
    whole = Wave(initial, edges_s)
    stored = Spool(
        Trace({"a": Wave(initial, part)}, 4.0, {"time_s": part, "ms": np.round(1000 * part)})
        for part in np.split(edges_s, [0, 7, 7, 300])
    )
    for start_s, stop_s in np.sort(random.choice(4000, (40, 2))) / 1000:
        part, inside_s = stored.between(start_s, stop_s), edges_s[edges_s >= start_s]
        assert list(part["a"].edges_s) == list(inside_s[inside_s < stop_s])
        assert list(part.records["ms"] / 1000) == list(part["a"].edges_s)
        assert part["a"].initial == whole.at(start_s - 1e-6)
        for level, times_s in enumerate([whole.falls_s, whole.rises_s]):
            found_s = stored.times_s("a", level, after_s=start_s, most=3)
            assert list(found_s) == list(times_s[times_s > start_s][:3])
            assert stored.count("a", level) == len(times_s)
    parts = list(stored.parts())
    assert max(len(each["a"].edges_s) for each in parts) <= 25
    assert list(Trace.join(parts)["a"].edges_s) == list(edges_s)


def test_a_threads_error_is_raised_in_its_turn():
    with ahead(6 // n for n in (3, 2, 0)) as items:
        assert [next(items), next(items)] == [2, 3]
        with pytest.raises(ZeroDivisionError):
            next(items)


def test_an_error_stops_endless_work_in_a_thread():
    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt), meanwhile(sum, count()):
        raise KeyboardInterrupt
    assert threading.active_count() == threads

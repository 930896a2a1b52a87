"""Experiments, here and on executors."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import sufp_lab as sl


def gap(seed):
    instance = sl.examples.random_instance(seed, tasks=5)
    return sl.optimal_adaptive(instance).value / sl.optimal_nonadaptive(instance).value


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_executors_agree(pool, capsys):
    with pool(2) as executor:
        assert sl.experiment(gap, range(8), executor) == [gap(seed) for seed in range(8)]
    assert capsys.readouterr().out == ""


def test_a_local_dask_cluster_agrees():
    def simulated(seed):
        return sl.simulate(sl.examples.shared_link(), list("BEDAC"), 200, seed).mean

    dask = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with dask.LocalCluster(host="127.0.0.1", **options) as cluster, dask.Client(cluster) as client:
        there = sl.experiment(simulated, range(8), client.get_executor())
    assert there == sl.experiment(simulated, range(8)) and len(set(there)) > 1


def test_a_failing_seed_is_raised():
    with ThreadPoolExecutor(1) as executor, pytest.raises(ZeroDivisionError):
        sl.experiment(lambda seed: 1 / seed, range(5), executor)

"""A student's own cells cannot change an instance unnoticed, and copies behave as usual."""

import copy
import json
import pickle

import pytest

import sufp_lab as sl

CHANGES = [
    "residual = i.tree.capacity; residual[0, 1] -= 2",
    "i.tree.capacity.update({(0, 1): 3})",
    "c = i.tree.capacity; c |= {(0, 1): 3}",
    "i.mu['A'] = 0",
    "i.effective_value.pop('A')",
    "del i.bottleneck['A']",
    "i.routes.clear()",
    "i.tree.edges.reverse()",
    "i.tree.vertices.sort(reverse=True)",
    "i.tree.children[0].append(5)",
    "i.tree.parent[0] = 1",
    "i.tree.depth[1] += 1",
    "i.tree.capacity = {}",
    "i.tree.c_min = 1",
    "i.tasks += (i['A'],)",
    "i.mu = {}",
    "i['A'].size.values = (1, 2)",
    "copy.deepcopy(i).tree.capacity[0, 1] = 1",
    "pickle.loads(pickle.dumps(i)).tree.capacity[0, 1] = 1",
]


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_refused_by_name(change):
    instance = sl.examples.shared_link()
    with pytest.raises(sl.InputError, match="Work on a copy|Build a new"):
        exec(change, {"i": instance, "copy": copy, "pickle": pickle})
    assert sl.upper_bound(instance) == sl.upper_bound(sl.examples.shared_link())


def test_the_array_of_capacities_is_read_only():
    with pytest.raises(ValueError, match="read-only"):
        sl.examples.shared_link().tree.capacities[0] = 1


@pytest.mark.parametrize(
    "how", [dict, copy.copy, copy.deepcopy, lambda d: d.copy(), lambda d: d | {}]
)
def test_a_copy_may_be_changed(how):
    tree = sl.Tree.path([10, 4])
    residual = how(tree.capacity)
    residual[0, 1] -= 3
    assert (residual, tree.capacity) == ({(0, 1): 7, (1, 2): 4}, {(0, 1): 10, (1, 2): 4})


def test_the_parts_still_pass_for_dicts_and_lists():
    instance = sl.examples.shared_link()
    assert json.loads(json.dumps([instance.mu, instance.tree.vertices]))[1] == [0, 1, 2, 3]
    assert pickle.loads(pickle.dumps(instance)).mu == instance.mu


def test_a_policy_may_scribble_on_the_residuals_that_it_is_given():
    def scribbler(state):
        residual = state.residual
        residual[0, 1] -= 1
        return state.remaining[0] if residual[0, 1] == state.room("D") - 1 else None

    instance = sl.examples.shared_link()
    assert sl.simulate(instance, scribbler, 50) == sl.simulate(instance, instance.names, 50)

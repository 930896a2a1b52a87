"""Every public name explains itself, and docs/api.md says the same."""

import builtins
import dis
import doctest
import inspect
from importlib import import_module

import api_reference as api
import pytest
from releases.names import Field, members, result_classes

import sufp_lab as sl

PUBLIC = {f"{m}.{name}": thing for m in api.MODULES for name, thing in api.public(m).items()}
FUNCTIONS = {name: thing for name, thing in PUBLIC.items() if inspect.isfunction(thing)}
CLASSES = {name: thing for name, thing in PUBLIC.items() if inspect.isclass(thing)}
# These check nothing that they are given.
RAISE_NOTHING = {"charging_dates", "figure", "layout", "show", "price", "fortune"}
RAISE_NOTHING |= {"achieved", "exercise", "illustrate", "retired", "show_bars", "written"}
# These are in the folders of algorithms, but only look something up.
NOT_ALGORITHMS = {"halving_edges", "split", "theorem_factor", "unit_lp_bound"}


def parameters(thing):
    found = inspect.signature(thing).parameters.values()
    return [str(p).split(":")[0].split("=")[0] for p in found if p.name != "self"]


def assert_explains_its_call(function):
    said = api.sections(function)
    assert said[""] and list(api.entries(said.get("Args", ""))) == parameters(function), function
    returns = inspect.signature(function).return_annotation is not None
    assert inspect.isclass(function) or ("Returns" in said) == returns, function


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_its_parameters_result_and_errors_with_an_example(name):
    function = FUNCTIONS[name]
    said = api.sections(function)
    assert_explains_its_call(function)
    assert f"{function.__name__}(" in said["Example"]
    assert "Raises" in said or not parameters(function) or function.__name__ in RAISE_NOTHING


@pytest.mark.parametrize("name", sorted(set(api.public("sufp_lab")) - NOT_ALGORITHMS))
def test_an_algorithm_gives_its_method_guarantee_cost_and_source(name):
    thing = getattr(sl, name)
    folder, module = thing.__module__.split(".")[1:]
    is_algorithm = folder in ("algorithms", "planning") or module in ("optimum", "expected_payoff")
    wanted = {"Method", "Guarantee", "Cost", "Source"} if inspect.isfunction(thing) else set()
    assert api.sections(thing)[""] and (not is_algorithm or wanted <= set(api.sections(thing)))


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_explains_its_fields_and_methods(name):
    kind, said = CLASSES[name], api.sections(CLASSES[name])
    assert vars(kind)["__doc__"]
    if "Args" in said:
        assert_explains_its_call(kind)
    explained = ", ".join(
        [*api.entries(said.get("Args", "")), *api.entries(said.get("Attributes", ""))]
    )
    fields = {name for name, member in members(kind).items() if isinstance(member, Field)}
    inherited = {
        name for base in kind.__mro__[1:] if base in CLASSES.values() for name in members(base)
    }
    assert fields - inherited <= set(explained.split(", "))
    for method in filter(callable, api.methods(kind).values()):
        assert_explains_its_call(method)


def test_the_class_of_every_result_is_exported():
    things = [
        *FUNCTIONS.values(),
        *(m for kind in CLASSES.values() for m in members(kind).values()),
    ]
    assert {kind for thing in things for kind in result_classes(thing)} <= set(CLASSES.values())


@pytest.mark.parametrize("module", api.MODULES)
def test_an_example_uses_only_names_that_a_reader_has(module):
    """doctest runs the examples, but with all the names of their own files in scope."""
    known = {*dir(builtins), *sl.__all__, *import_module(module).__all__}
    things = list(api.public(module).values())
    things += [m for kind in filter(inspect.isclass, things) for m in api.methods(kind).values()]
    for thing in things:
        examples = doctest.DocTestParser().get_examples(inspect.getdoc(thing))
        code = compile("".join(example.source for example in examples), "<example>", "exec")
        steps = list(dis.get_instructions(code))
        used, made = (
            {s.argval for s in steps if s.opname == op} for op in ("LOAD_NAME", "STORE_NAME")
        )
        assert used - made <= known, thing


def test_the_page_is_current():
    assert api.PAGE.read_text("utf-8") == api.page(), "run `python run.py api`"


def test_the_factors_and_the_version_have_their_names():
    from sufp_lab.factors import levels

    assert levels is sl.factors.levels and sl.__version__.count(".") == 2

import sys
from fractions import Fraction

import fundenote
import pytest
from fundenote import check, evaluate

COIN = "sample (Bernoulli(0.25))"


@pytest.mark.parametrize("part", [lambda it: it, lambda it: it.json, lambda it: it.posterior])
def test_a_right_compiler_passes_in_each_form(part):
    report = check(lambda source: part(evaluate(source)), programs=60, seed=7)
    assert report, report
    assert report.programs == 60 and report.compared >= 55


def test_a_wrong_compiler_is_caught_and_the_program_is_shrunk(tmp_path):
    report = check(
        lambda source: evaluate(source.replace(" || ", " && ")), 60, fragment="bernoulli", save=tmp_path
    )
    assert not report
    assert "||" in report.counterexamples[0].program and len(report.counterexamples[0].program) < 80
    assert len(list(tmp_path.glob("*.fun"))) == len(report.counterexamples)


@pytest.mark.parametrize(
    ("answer", "is_right"),
    [
        ({True: Fraction(1, 4), False: Fraction(3, 4)}, True),
        ({True: 0.25, False: 0.75}, True),
        ({True: 0.75, False: 0.25}, False),
        ({True: float("nan"), False: 0.75}, False),
        ({}, False),
        (None, False),
    ],
)
def test_a_dict_is_a_posterior(answer, is_right):
    assert check(lambda _: answer, [COIN]).ok == is_right


def test_the_function_has_the_tree():
    def compiler(program):
        chance = Fraction(program.tree["body"][0]["parameters"][0]["value"])
        return {True: chance, False: 1 - chance}

    assert check(compiler, COIN).checks["against"].passed == 1


@pytest.mark.parametrize("crash", [lambda _: 1 / 0, sys.exit])
def test_an_exception_is_a_finding(crash):
    (found,) = check(crash, [COIN]).counterexamples
    assert found.kind == "crash" and found.message.startswith("it raises")


def test_skips_are_no_pass():
    def compiler(_):
        raise NotImplementedError("no coins yet")

    report = check(compiler, 5)
    assert not report and report.checks["against"].reasons == {"it says `unsupported`: no coins yet": 5}
    with pytest.raises(fundenote.Error, match="at-least"):
        check(compiler, 5, at_least=1)


def test_an_interrupt_keeps_what_was_found():
    calls = []

    def compiler(_):
        calls.append(None)
        if len(calls) == 9:
            raise KeyboardInterrupt
        return {"error": {"kind": "undefined"}}

    with pytest.raises(KeyboardInterrupt) as caught:
        check(compiler, 1000)
    report = caught.value.report
    assert 0 < report.programs <= 8 and {found.kind for found in report.counterexamples} == {"difference"}


def test_with_nothing_to_check_the_semantics_are_checked():
    assert check(programs=5).checks["theorem-2"].passed == 5


def test_a_real_may_be_rounded_to_a_float():
    program = "if sample (Bernoulli(0.25)) then 1.0 / 3.0 else 0.1"
    assert check(lambda source: evaluate(source).posterior, program)
    assert not check(lambda _: {1 / 3 + 1e-6: Fraction(1, 4), 0.1: Fraction(3, 4)}, program)

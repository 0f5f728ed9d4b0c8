import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction
from pathlib import Path

import fundenote
import numpy
import pandas
import pytest
from fundenote import Case, evaluate

COIN = """
data tosses : bool[]
let bias = sample (Beta(1.0, 1.0))
for toss in tosses do observe toss (Bernoulli(bias))
bias
"""
ENDLESS = {"source": "sample (Normal(0.0, 1.0))", "engine": "mh", "warm_up": 2_000_000_000, "samples": 8}


def test_an_exact_answer_is_in_fractions():
    source = "data n : int\nlet k = sample (Binomial(n, 0.5))\nobserve (k > 0)\nk > 1, k"
    answer = evaluate(source, data={"n": 4})
    assert answer.evidence == Fraction(15, 16)
    assert answer.posterior[(True, 2)] == Fraction(6, 15)
    assert answer.marginals["k"].mean == Fraction(32, 15)
    assert answer.draws is None


def test_any_other_figure_has_its_error():
    evidence = evaluate("observe 1.0 (Normal(0.0, 1.0))").evidence
    assert isinstance(evidence, float)
    assert abs(evidence - math.exp(-0.5) / math.sqrt(2 * math.pi)) <= evidence.error + 1e-16 < 1e-12
    assert pickle.loads(pickle.dumps(evidence)).error == evidence.error


def test_rows_are_keyed_by_python_values():
    source = """
type Sky = Clear | Showers of int
let b = sample (Bernoulli(0.25))
(if b then Showers 2 else Clear), [| 1.0 / 3.0; 0.1 |], (if b then Some () else None), "a b"
"""
    posterior = evaluate(source).posterior
    assert posterior[Case("Showers", 2), (1 / 3, 0.1), Case("Some", ()), "a b"] == Fraction(1, 4)
    assert posterior["Clear", [Fraction(1, 3), 0.1], None, "a b"] == Fraction(3, 4)


def test_reals_that_share_a_double_keep_their_own_rows():
    posterior = evaluate("if sample (Bernoulli(0.25)) then 1.0 else 1.0 + 1e-30").posterior
    assert posterior == {1: Fraction(1, 4), 1 + Fraction(1, 10**30): Fraction(3, 4)}
    assert evaluate("pown 10.0 400").posterior == {10**400: 1}


def test_numbers_keep_every_digit():
    answer = evaluate("data n : int\nfor _ in 1 .. 6000 do score 0.1\nn + 1", data={"n": 10**5000})
    assert answer.evidence == Fraction(1, 10**6000)
    assert answer.posterior == {10**5000 + 1: 1}
    assert "exp(-13815.5" in repr(answer)


@pytest.mark.parametrize("kind", [list, tuple, iter, numpy.array, pandas.Series])
def test_data_may_be_any_sequence(kind):
    assert evaluate(COIN, data={"tosses": kind([True, True, False])}).marginals["bias"].mean == Fraction(3, 5)


def test_a_data_frame_gives_its_columns_by_name():
    source = "data rows : (name: string * size: real)[]\nrows.[1]"
    frame = pandas.DataFrame({"size": [1.5, 0.1], "other": [None, 2], "name": ["a", 'b "c".csv']})
    assert evaluate(source, data={"rows": frame}).posterior == {('b "c".csv', 0.1): 1}


def test_paths_are_files_and_strings_are_text(tmp_path):
    (tmp_path / "a coin.fun").write_text(COIN)
    (tmp_path / "tosses.csv").write_text("tosses\nyes\nno\nno\n")
    assert evaluate(tmp_path / "a coin.fun", {"tosses": tmp_path / "tosses.csv"}).evidence == Fraction(1, 12)
    assert evaluate("data s : string\ns", {"s": "tosses.csv"}).posterior == {"tosses.csv": 1}


@pytest.mark.parametrize(
    ("arguments", "kind", "line"),
    [
        ({"source": "let x = 1\nx + true"}, "type", 2),
        ({"source": "observe false"}, "zero-evidence", 1),
        ({"source": COIN, "data": {"tosses": [True, None]}}, "data", 2),
        ({"source": COIN, "data": {"tosses": object()}}, "data", None),
        ({"source": Path("missing.fun")}, "io", None),
        ({"source": "1", "engine": "guess"}, "usage", None),
        ({**ENDLESS, "timeout": 0.2}, "limit", None),
        ({**ENDLESS, "max_memory": "1M"}, "limit", None),
    ],
)
def test_a_failure_has_a_kind_and_a_place(arguments, kind, line):
    with pytest.raises(fundenote.Error) as caught:
        evaluate(**arguments)
    assert (caught.value.kind, caught.value.line) == (kind, line)


def test_warnings_reach_python():
    with pytest.warns(fundenote.ProgramWarning, match="lost-mass"):
        assert evaluate("1 / sample (DiscreteUniform(2))").warnings[0].line == 1


def test_another_thread_runs_and_can_interrupt():
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        evaluate(**ENDLESS)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    assert evaluate("1").posterior == {1: 1}


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_work_ends_with_its_caller():
    def wait_for(condition):
        while not (found := condition()):
            time.sleep(0.02)
        return found

    caller = subprocess.Popen(
        [sys.executable, "-c", f"import fundenote; fundenote.evaluate(**{ENDLESS}, timeout=60)"]
    )
    (worker,) = wait_for(lambda: Path(f"/proc/{caller.pid}/task/{caller.pid}/children").read_text().split())
    caller.kill()
    caller.wait()
    start, status = time.monotonic(), Path(f"/proc/{worker}/status")
    wait_for(lambda: not status.exists() or "zombie" in status.read_text())
    assert time.monotonic() - start < 50


def test_a_notebook_gets_text_as_text():
    shown = evaluate('if sample (Bernoulli(0.25)) then "<b>" else "&"')._repr_html_()
    assert "&lt;b&gt;" in shown and "<b>" not in shown and "<td>1/4</td>" in shown


def test_draws_go_to_arviz():
    source = "let xs = [| for i in 0 .. 2 -> sample (Normal(float i, 1.0)) |]\nlet s = Array.sum xs\nxs, s"
    posterior = evaluate(source, draws=True, samples=4000, chains=2).to_arviz().posterior
    assert posterior["xs"].shape == (2, 2000, 3)
    assert numpy.allclose(posterior["xs"].mean(("chain", "draw")), [0, 1, 2], atol=0.2)
    assert numpy.allclose(posterior["xs"].values.sum(-1), posterior["s"].values)


def test_the_command_is_installed():
    command = Path(sys.executable).with_name("fundenote")
    done = subprocess.run(
        [command, "eval", "-"], input="observe false", text=True, capture_output=True, check=False
    )
    assert done.returncode == 3 and "zero-evidence" in done.stderr


def test_columns_that_are_not_asked_for_may_hold_anything():
    frame = pandas.DataFrame({"a": [1], "day": pandas.to_datetime(["2020-01-01"]), "b": [2]})
    for rows in (frame, frame.to_dict("records")):
        assert evaluate("data r : (a: int * b: int)[]\nr", {"r": rows}).posterior == {((1, 2),): 1}


@pytest.mark.parametrize(
    ("declared", "given", "expected"),
    [
        ("string[]", [" p ", "p", ""], (" p ", "p", "")),
        ("int option", None, None),
        ("int option[]", [Case("Some", 1), None, 3], (("Some", 1), None, ("Some", 3))),
        ("real option[]", numpy.array([0.5, math.nan]), (("Some", 0.5), None)),
        ("string option[]", ["NA", None], (("Some", "NA"), None)),
        ("real[]", numpy.array([0.5], dtype=numpy.longdouble), (0.5,)),
        ("real[][]", pandas.DataFrame({"z": [1, 2], "a": [0.5, 0.25]}).to_numpy(), ((1, 0.5), (2, 0.25))),
    ],
)
def test_data_comes_back_as_it_went_in(declared, given, expected):
    assert evaluate(f"data x : {declared}\nx", {"x": given}).posterior == {expected: 1}


def test_a_constructor_may_be_called_none():
    assert evaluate("type T\ndata xs : T[]\nxs.[0]", {"xs": ["None", "Few"]}).posterior == {"None": 1}


def test_an_error_in_data_names_the_data():
    with pytest.raises(fundenote.Error, match="`xs`, row 2"):
        evaluate("data xs : int[]\nxs", {"xs": [1, 2.5]})

import doctest
from pathlib import Path


def test_the_examples_in_the_manual_hold():
    page = Path(__file__).parents[2] / "docs/python.md"
    outcome = doctest.testfile(str(page), module_relative=False, optionflags=doctest.ELLIPSIS)
    assert outcome.attempted > 0 and outcome.failed == 0

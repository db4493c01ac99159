import copy
import re
from functools import cache

import pytest

import kmexact as km
from kmexact.verify.catalogue import claims


@pytest.fixture(scope="session")
def verdict_of():
    return cache(lambda id: km.verify_paper(id)[0])


@pytest.fixture(scope="session")
def verdicts(verdict_of):
    return {id: verdict_of(id) for id in claims()}


def _texts_near(text):
    """The text with one sign, shift or coefficient changed."""
    yield f"-({text})" if "==" not in text and text != "0" else text.replace("==", "== 1 +", 1)
    yield f"{text} + 1"
    for found in re.finditer(r"[-+]|(?<![\w])\d+", text):
        new = {"+": "-", "-": "+"}.get(found[0]) or str(int(found[0]) + 1)
        yield text[: found.start()] + new + text[found.end() :]


def _mutants(data):
    """(what was done, the copy) for each change of one leaf, and each dropped or added part."""
    if isinstance(data, str):
        yield from ((repr(text), text) for text in _texts_near(data) if text != data)
    elif isinstance(data, int):
        yield from ((str(number), number) for number in (data + 1, data - 1, str(data)))
    else:
        for key in list(data) if isinstance(data, dict) else range(len(data)):
            for what, changed in _mutants(data[key]):
                mutant = copy.copy(data)
                mutant[key] = changed
                yield f"{key}/{what}", mutant
            mutant = copy.copy(data)
            del mutant[key]
            yield f"{key} dropped", mutant
        if isinstance(data, dict):
            yield "field added", {**data, "note": "1"}
        elif data:
            yield "item repeated", [*data, data[-1]]


@pytest.fixture
def mutants():
    return _mutants

"""Which edits change the digest of a function: all that can change its result, and few others."""

import itertools

import pytest

from dissertation.pipeline.running.definitions import AS_TASK
from dissertation.pipeline.running.fingerprints import CodeIndex

HELPERS = "A = 1\ndef used():\n    return A\ndef unused():\n    return 2\n"


@pytest.fixture
def digest(tmp_path):
    numbers = itertools.count()

    def of_main(files):
        package = tmp_path / str(next(numbers)) / "shop"
        for name, text in ({"__init__.py": "", "helpers.py": HELPERS} | files).items():
            (package / name).parent.mkdir(parents=True, exist_ok=True)
            (package / name).write_text(text)
        code = CodeIndex(package, tmp_path / "cache.json")
        reached = code.reach(frozenset({("shop.main", f"main{AS_TASK}")}))
        code.save()
        return code.digest(reached)

    return of_main


@pytest.mark.parametrize(
    ("main", "sees_unused"),
    [
        ("from shop.helpers import used, unused\ndef main(): return used()", False),
        ("from .helpers import used as u\ndef main(): return u()", False),
        ("import shop.helpers\ndef main(): return shop.helpers.used()", False),
        ("from shop import helpers\ndef main(): return [helpers.used() for _ in 'a']", False),
        ("def main():\n from shop.helpers import used\n return used()", False),
        ("from shop.helpers import used, unused\ndef main(unused): return used(unused)", False),
        ("from shop.helpers import used\nclass C:\n x = used()\ndef main(c: 'C'): pass", False),
        ("from shop.helpers import used\ndef f(x=used()): pass\ndef main(): f()", False),
        ("from shop.helpers import used\ndef main():\n [used for used in used()]", False),
        ("from shop.helpers import used\ndef main():\n def f(used): pass\n used()", False),
        ("from shop.helpers import used\nD = {}\nD[0] = used\ndef main(): return D", False),
        ("from shop.helpers import used\nD = []\nfor _ in 'a': D += [used]\ndef main(): D", False),
        ("from shop.helpers import used\n@register\ndef f(): used()\ndef main(): pass", False),
        ("from shop import helpers\ndef main(): return getattr(helpers, 'us' + 'ed')()", True),
        ("from shop.helpers import *\ndef main(): return used()", True),
        ("try:\n from shop.helpers import used\nexcept OSError: pass\ndef main(): used()", False),
    ],
)
def test_ways_to_reach_a_function(digest, main, sees_unused):
    def after(old, new):
        return digest({"main.py": main, "helpers.py": HELPERS.replace(old, new)})

    before = after("", "")
    assert after("A = 1", "A = 3") != before
    assert (after("return 2", "return 3") != before) == sees_unused
    assert after("    return A", '    """Words."""\n    return (A)  # more') == before


def test_lazy_exports_lead_to_their_module(digest):
    files = {
        "main.py": "from shop import engine\ndef main(): return engine.solve()",
        "engine/__init__.py": "",
        "engine/__init__.pyi": "from .a import solve as solve\nfrom .b import other as other",
        "engine/a.py": "def solve(): return 1",
        "engine/b.py": "def other(): return 1",
    }
    assert digest(files | {"engine/b.py": "def other(): return 2"}) == digest(files)
    assert digest(files | {"engine/a.py": "def solve(): return 2"}) != digest(files)


def test_effects_of_an_imported_module_count(digest):
    files = {"main.py": "import shop.setup\ndef main(): pass", "setup.py": "print(1)"}
    assert digest(files | {"setup.py": "print(2)"}) != digest(files)


def test_the_origin_of_an_outside_name_counts(digest):
    main = "from {} import exp\ndef main(): return exp(1)"
    assert digest({"main.py": main.format("math")}) != digest({"main.py": main.format("cmath")})

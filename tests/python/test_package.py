import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import corbel
import pytest

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
ALIASES = ("Operand", "Status")
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    if BLOCK.search(page.read_text())
]


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_snippets_run_in_order_and_have_the_right_types(page):
    Path("snippets.py").write_text("\n".join(BLOCK.findall(page.read_text())))
    ran = python("snippets.py")
    assert ran.returncode == 0, ran.stderr
    checked = python("-m", "mypy", "--ignore-missing-imports", "snippets.py")
    assert checked.returncode == 0, checked.stdout


def test_a_type_checker_sees_the_package_and_its_stub():
    checked = python("-m", "mypy", "--ignore-missing-imports", "-p", "corbel")
    assert checked.returncode == 0, checked.stdout
    Path("wrong.py").write_text("import corbel\ncorbel.solve('a.toml', method='guess').objectiv")
    assert "Found 2 errors" in python("-m", "mypy", "--ignore-missing-imports", "wrong.py").stdout


def test_everything_public_has_a_docstring():
    for thing in (getattr(corbel, name) for name in corbel.__all__ if name not in ALIASES):
        assert thing.__doc__
        members = vars(thing).items() if inspect.isclass(thing) else []
        for name, member in members:
            assert name.startswith("_") or not callable(member) or member.__doc__, name


def test_the_extras_are_not_imported():
    imported = python("-c", "import corbel, sys; print(*sys.modules)").stdout.split()
    assert "corbel" in imported and not {"scipy", "openmdao"} & set(imported)


def test_the_command():
    assert corbel.__version__ in python("-m", "corbel", "--version").stdout
    assert python("-m", "corbel", "solve", "missing.toml").returncode == 2


def test_a_missing_library_is_named_with_its_package():
    shutil.copytree(Path(corbel.__file__).parent, "corbel", ignore=shutil.ignore_patterns("bin"))
    (module,) = Path("corbel").glob("_core*.so")
    module.write_bytes(module.read_bytes().replace(b"libtbb.so.12", b"libtbb.so.99"))
    message = python("-m", "corbel", "--version").stderr
    assert "libtbb.so.99" in message and "sudo apt-get install libtbb-dev" in message

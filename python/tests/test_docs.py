"""The examples in the docs run, and print what their comments say."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_print_what_they_say(page: str) -> None:
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    # As a file, it would be run again by each of Dask's workers.
    printed = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    promised = re.findall(r"^ *print\(.*\)  # (.*)$", code, re.MULTILINE)
    assert promised and [line for line in printed if line in promised] == promised


def test_the_package_imports_none_of_its_extras() -> None:
    code = (
        "import sys, uspr, uspr.testing; uspr.solve(uspr.generate('ring', nodes=3)); "
        "print({'dask', 'distributed', 'highspy', 'networkx', 'numpy', 'pandas', "
        "'typing_extensions'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"

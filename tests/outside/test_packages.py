"""The wheel and the npm package, installed as their users would. `.ci/run` builds them first."""

import shutil
import subprocess
import sys
from pathlib import Path

from conftest import PRODUCTS, ROOT, VERSION, respell, serving

HERE = Path(__file__).parent
PACKAGES = ROOT / "target/packages"
TOKEN = "admin-01234567890"


def test_the_wheel_needs_no_rust():
    subprocess.run([sys.executable, "-m", "venv", "clean"], check=True)
    wheel = max(PACKAGES.glob(f"respell-{VERSION}-*.whl"), key=lambda path: path.stat().st_mtime)
    subprocess.run(["clean/bin/pip", "install", "--quiet", "--only-binary=:all:", wheel], check=True)
    shutil.copy(HERE / "wheel_user.py", ".")
    only_the_wheel = {"PATH": str(Path("clean/bin").resolve())}
    subprocess.run(["python", "wheel_user.py", PRODUCTS], env=only_the_wheel, check=True, timeout=120)
    typed = ["--strict", "--python-executable", "clean/bin/python", "--cache-dir", "/dev/null"]
    misuse = "import respell; respell.Client().correct('a').suggestions[0].text + 1"
    found = subprocess.run(
        [sys.executable, "-m", "mypy", *typed, "-c", misuse], check=False, text=True, capture_output=True
    )
    assert '"str" and "int"' in found.stdout


def test_the_npm_package_is_a_client():
    Path("package.json").write_text("{}")
    subprocess.run(["npm", "install", "--silent", "--offline", PACKAGES / f"respell-{VERSION}.tgz"], check=True)
    shutil.copy(HERE / "npm_user.mjs", ".")
    respell("index", "--corpus", PRODUCTS)
    Path("office.csv").write_text("id,title,acl,floor\n1,velmont,staff,top\n2,velbrook,board,low\n")
    respell("index", "--index", "office", "--corpus", "office.csv", "--filterable", "acl", "--filterable", "floor")
    Path("key").write_text("a-key-that-has-thirty-two-bytes!\n")
    tokens = {"RESPELL_TOKENS": f"admin {TOKEN}"}
    with serving("serve", "--listen", "127.0.0.1:0", "--signing-key", "key", env=tokens) as url:
        subprocess.run(["node", "npm_user.mjs", url, TOKEN], check=True, timeout=120)

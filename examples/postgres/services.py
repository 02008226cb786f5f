"""Starts a scratch PostgreSQL and respell for the example, and stops them again. A real shop has its own."""

import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RESPELL = os.environ.get("RESPELL_BINARY", "respell")


def program(name: str) -> str:
    """Debian keeps PostgreSQL's server programs off the path."""
    installed = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), key=lambda path: float(path.parts[-3]))
    found = installed[-1] if installed else shutil.which(name)
    return str(found) if found else sys.exit(f"`{name}` is not installed; run `apt install postgresql`")


@contextmanager
def postgres(folder: Path) -> Iterator[str]:
    """Gives the connection string. It listens on a socket in the folder, and on no port."""
    data = folder / "postgres"
    data.mkdir(mode=0o700)
    # PostgreSQL will not run as root.
    user = "postgres" if os.geteuid() == 0 else None
    if user:
        folder.chmod(0o711)
        shutil.chown(data, user)

    def run(name: str, *args: str) -> None:
        subprocess.run([program(name), "-D", data, *args], user=user, cwd=data, check=True, stdout=subprocess.DEVNULL)

    run("initdb", "--username=shop", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
    run("pg_ctl", "start", "--log=log", "-o", f"-k '{data}' -c listen_addresses=")
    try:
        yield f"host={data} user=shop dbname=postgres"
    finally:
        run("pg_ctl", "stop", "--mode=fast")


@contextmanager
def respell(folder: Path, tokens: str, origins: list[str]) -> Iterator[str]:
    """Gives the server's URL."""
    if not shutil.which(RESPELL):
        sys.exit("`respell` is not on the path; install it, or name it in RESPELL_BINARY")
    command = [RESPELL, "serve", "--store", f"{folder}/store", "--listen", "127.0.0.1:0", "--cors", ",".join(origins)]
    variables = {**os.environ, "RESPELL_TOKENS": tokens}
    with subprocess.Popen(command, env=variables, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            url = next(line for line in server.stderr if "listening on " in line).split()[-1]
            threading.Thread(target=server.stderr.read, daemon=True).start()
            yield url
        finally:
            server.terminate()

"""Finds the admin token that a server keeps in its store, as the `respell` command does."""

import ipaddress
import os
from pathlib import Path


def _is_loopback(target: str) -> bool:
    host = target.rpartition(":")[0].strip("[]")
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def admin_token(target: str) -> str | None:
    """The token of the store that `RESPELL_STORE` names, or of `./respell-store`. It is only for this machine."""
    path = Path(os.environ.get("RESPELL_STORE", "respell-store"), "admin-token")
    return path.read_text().strip() if _is_loopback(target) and os.access(path, os.R_OK) else None

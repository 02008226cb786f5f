"""The deployment files, by schema and by running their commands. No container engine is needed."""

import re
import subprocess
import sys
from pathlib import Path

import grpc
import kubernetes_validate
import pytest
import yaml
from conftest import PRODUCTS, RESPELL, ROOT, respell, serving

DEPLOY = ROOT / "deploy"
TOKEN = "admin-01234567890"
MANIFESTS = [item for file in sorted(DEPLOY.glob("kubernetes/*.yaml")) for item in yaml.safe_load_all(file.read_text())]


@pytest.mark.parametrize("manifest", MANIFESTS, ids=lambda manifest: manifest["kind"])
def test_kubernetes_schemas(manifest):
    kubernetes_validate.validate(manifest, "1.31", strict=True)


def test_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*command, DEPLOY / "compose.yaml"], check=True)


def test_the_systemd_unit_and_its_settings():
    Path("respell.toml").write_text(
        (DEPLOY / "respell.toml").read_text().replace("/var/lib/respell", str(Path.cwd())).replace("50051", "0")
    )
    unit = (DEPLOY / "respell.service").read_text().replace("/usr/local/bin/respell", RESPELL)
    Path("respell.service").write_text(unit := unit.replace("/etc/respell", str(Path.cwd())))
    checked = subprocess.run(
        ["systemd-analyze", "verify", "./respell.service"], capture_output=True, text=True, check=False
    )
    assert checked.returncode == 0 and "respell.service" not in checked.stderr
    with serving(*re.search("ExecStart=(.*)", unit)[1].split()[1:]) as url:
        assert respell("list", "--server", url) == ""


def test_the_pods_commands_and_probes():
    def container(kind):
        [spec] = [manifest["spec"] for manifest in MANIFESTS if manifest["kind"] == kind]
        return spec.get("jobTemplate", {"spec": spec})["spec"]["template"]["spec"]["containers"][0]

    def args(kind, writer=""):
        filled = {"$(SNAPSHOTS)": f"file://{Path.cwd()}/snapshots", "respell-writer:50051": writer}
        return [filled.get(arg, arg) for arg in container(kind)["args"]]

    image = dict(
        pair.split("=") for pair in re.search("^ENV (.*)", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)[1].split()
    )
    env = {**image, "RESPELL_STORE": "store", "RESPELL_LISTEN": "127.0.0.1:0"}
    env |= {"RESPELL_TOKENS": f"admin {TOKEN}", "RESPELL_TOKEN": TOKEN}
    with serving(*args("StatefulSet"), env=env) as writer:
        respell("index", "--server", writer, "--corpus", PRODUCTS, env=env)
        respell(*args("CronJob", writer), env=env)
    with serving(*args("Deployment"), env=env) as replica:
        assert respell("correct", "--server", replica, "gardn", env=env) == "garden\n"
        check = grpc.insecure_channel(replica.removeprefix("http://")).unary_unary("/grpc.health.v1.Health/Check")
        for probe in ["readinessProbe", "livenessProbe"]:
            service = container("Deployment")[probe]["grpc"].get("service", "").encode()
            is_serving = b"\x08\x01"
            assert check(bytes([10, len(service)]) + service) == is_serving

"""The deployment files, by schema and by running their commands. No container engine is needed."""

import json
import re
import subprocess
import sys
from pathlib import Path

import grpc
import kubernetes_validate
import pytest
import yaml
from conftest import PRODUCTS, RESPELL, ROOT, VERSION, respell, serving

DEPLOY = ROOT / "deploy"
ADMIN_TOKEN, READ_TOKEN = "admin-01234567890", "read-012345678901"
MANIFESTS = [item for file in sorted(DEPLOY.glob("kubernetes/*.yaml")) for item in yaml.safe_load_all(file.read_text())]


@pytest.mark.parametrize("manifest", MANIFESTS, ids=lambda manifest: manifest["kind"])
def test_kubernetes_schemas(manifest):
    kubernetes_validate.validate(manifest, "1.31", strict=True)


def test_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*command, DEPLOY / "compose.yaml"], check=True)


def test_the_systemd_unit_and_its_settings():
    settings = (DEPLOY / "respell.toml").read_text().replace("/var/lib/respell", str(Path.cwd()))
    Path("respell.toml").write_text(settings.replace("50051", "0").replace("50052", "0"))
    unit = (DEPLOY / "respell.service").read_text().replace("/usr/local/bin/respell", RESPELL)
    Path("respell.service").write_text(unit := unit.replace("/etc/respell", str(Path.cwd())))
    checked = subprocess.run(
        ["systemd-analyze", "verify", "./respell.service"], capture_output=True, text=True, check=False
    )
    assert checked.returncode == 0 and "respell.service" not in checked.stderr
    with serving(*re.search("ExecStart=(.*)", unit)[1].split()[1:]) as url:
        assert respell("list", "--server", url, "--store", "store") == ""


def pod(kind):
    [spec] = [manifest["spec"] for manifest in MANIFESTS if manifest["kind"] == kind]
    return spec.get("jobTemplate", {"spec": spec})["spec"]["template"]["spec"]


def container(kind):
    [only] = pod(kind)["containers"]
    return only


@pytest.mark.parametrize("kind", ["Deployment", "StatefulSet", "CronJob"])
def test_the_pods_run_this_version(kind: str) -> None:
    assert container(kind)["image"] == f"respell:{VERSION}"


def secrets():
    """What docs/deployment.md has the operator make, with a folder in place of S3."""
    shelf = f"file://{Path.cwd()}/snapshots"
    return {
        "respell-admin": {"RESPELL_TOKEN": ADMIN_TOKEN},
        "respell-read": {"RESPELL_TOKEN": READ_TOKEN},
        "respell-publisher-storage": {"SNAPSHOTS": shelf, "AWS_SECRET_ACCESS_KEY": "key-that-writes"},
        "respell-replica-storage": {"SNAPSHOTS": shelf, "AWS_SECRET_ACCESS_KEY": "key-that-reads"},
    }


def expand(text, env):
    return re.sub(r"\$\((\w+)\)", lambda found: env[found[1]], text)


def image_env():
    pairs = re.search("^ENV (.*)", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)[1].split()
    return dict(pair.split("=") for pair in pairs) | {"RESPELL_STORE": "store", "RESPELL_LISTEN": "127.0.0.1:0"}


def pod_env(kind):
    """The variables that Kubernetes would give the container."""
    env = image_env()
    for source in container(kind).get("envFrom", []):
        env |= secrets()[source["secretRef"]["name"]]
    for variable in container(kind).get("env", []):
        if "value" in variable:
            env[variable["name"]] = expand(variable["value"], env)
        else:
            reference = variable["valueFrom"]["secretKeyRef"]
            env[variable["name"]] = secrets()[reference["name"]][reference["key"]]
    return env


def pod_args(kind, writer=""):
    return [expand(arg, pod_env(kind)).replace("respell-writer:50051", writer) for arg in container(kind)["args"]]


def refuses(*args):
    done = subprocess.run([RESPELL, *args], capture_output=True, text=True, check=False)
    return done.returncode == 1 and "token" in done.stderr


def test_the_docs_make_the_secrets_that_the_pods_read():
    made = re.findall(r"create secret generic (\S+)", (ROOT / "docs/deployment.md").read_text())
    assert sorted(made) == sorted(secrets())


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("Deployment", {READ_TOKEN, "key-that-reads"}),
        ("StatefulSet", {ADMIN_TOKEN}),
        ("CronJob", {ADMIN_TOKEN, "key-that-writes"}),
    ],
)
def test_each_pod_holds_only_its_own_secrets(kind, expected):
    held = " ".join(pod_env(kind).values())
    assert {
        secret for secret in [ADMIN_TOKEN, READ_TOKEN, "key-that-reads", "key-that-writes"] if secret in held
    } == expected


def test_the_replicas_policy_only_reads():
    statements = json.loads((DEPLOY / "s3/replica.json").read_text())["Statement"]
    assert {action for statement in statements for action in statement["Action"]} == {"s3:ListBucket", "s3:GetObject"}


@pytest.mark.parametrize("kind", ["Deployment", "StatefulSet"])
def test_pods_listen_until_their_endpoint_is_removed(kind):
    time_to_remove_an_endpoint, time_to_stop = 5, 10
    program, seconds = container(kind)["lifecycle"]["preStop"]["exec"]["command"]
    assert program == "sleep"
    assert time_to_remove_an_endpoint <= int(seconds) <= pod(kind)["terminationGracePeriodSeconds"] - time_to_stop


def test_the_pods_commands_and_probes():
    indexes = ["default", "tenant"]
    with serving(*pod_args("StatefulSet"), env=pod_env("StatefulSet")) as writer:
        for index in indexes:
            respell("index", "--server", writer, "--token", ADMIN_TOKEN, "--index", index, "--corpus", PRODUCTS)
        assert refuses("delete-index", "tenant", "--server", writer, "--token", READ_TOKEN)
        respell(*pod_args("CronJob", writer), env=pod_env("CronJob"))
    with serving(*pod_args("Deployment"), env=pod_env("Deployment")) as replica:
        for index in indexes:
            answer = respell("correct", "--server", replica, "--index", index, "gardn", env=secrets()["respell-read"])
            assert answer == "garden\n"
        assert refuses("correct", "--server", replica, "--token", ADMIN_TOKEN, "gardn")
        check = grpc.insecure_channel(replica.removeprefix("http://")).unary_unary("/grpc.health.v1.Health/Check")
        for probe in ["readinessProbe", "livenessProbe"]:
            service = container("Deployment")[probe]["grpc"].get("service", "").encode()
            is_serving = b"\x08\x01"
            assert check(bytes([10, len(service)]) + service) == is_serving


def test_compose_gives_the_replica_only_a_read_token_and_the_snapshots():
    shell = {"RESPELL_TOKEN": ADMIN_TOKEN, "RESPELL_READ_TOKEN": READ_TOKEN}
    text = re.sub(r"\$\{(\w+)[^}]*\}", lambda found: shell[found[1]], (DEPLOY / "compose.yaml").read_text())
    services = yaml.safe_load(text)["services"]
    writer, replica = services["writer"], services["replica"]
    assert replica["environment"] == {"RESPELL_TOKENS": f"read {READ_TOKEN}"}
    assert READ_TOKEN not in str(writer)
    [mount] = replica["volumes"]
    volume, path, mode = mount.split(":")
    assert mode == "ro" and f"{volume}:{path}" in writer["volumes"] and replica["command"][-1] == f"file://{path}"
    store = re.search(r"RESPELL_STORE=(\S+)", (DEPLOY / "Dockerfile").read_text())[1]
    assert not Path(store).is_relative_to(path)

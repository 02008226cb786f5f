"""The OpenAPI description, against the routes that it describes."""

import json
import urllib.error
import urllib.request
from urllib.parse import urlencode

import pytest
from conftest import ROOT, admin_token, get, respell, serving
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate

SHOP = ROOT / "examples/shop"


def test_each_example_is_valid_and_gets_an_answer_of_the_described_shape():
    respell("index", "--corpus", SHOP / "products.csv", "--log", SHOP / "searches.csv")
    with serving("serve", "--listen", "127.0.0.1:0") as url:
        description = get(f"{url}/openapi.json")
        validate(description)
        # A field that is sent but not described is a fault too.
        for name, schema in description["components"]["schemas"].items():
            if "properties" in schema and name != "Document":
                schema["additionalProperties"] = False

        def check(value, content):
            Draft202012Validator({**content["schema"], "components": description["components"]}).validate(value)

        operations = [(path, *each) for path, methods in description["paths"].items() for each in methods.items()]
        assert len(operations) >= 15
        for path, method, operation in operations:
            examples = {each["name"]: each["example"] for each in operation.get("parameters", []) if "example" in each}
            query = {name: value for name, value in examples.items() if f"{{{name}}}" not in path}
            target, body = f"{url}{path.format(**examples)}?{urlencode(query, doseq=True)}", None
            if "requestBody" in operation:
                content = operation["requestBody"]["content"]["application/json"]
                check(content["example"], content)
                body = json.dumps(content["example"]).encode()
            headers = {"authorization": f"Bearer {admin_token()}"}
            with urllib.request.urlopen(
                urllib.request.Request(target, body, headers, method=method.upper())
            ) as response:
                check(
                    json.load(response), operation["responses"]["200"]["content"][response.headers.get_content_type()]
                )

        with pytest.raises(urllib.error.HTTPError) as refusal:
            get(f"{url}/v1/indexes/absent", admin_token())
        check(json.load(refusal.value), operation["responses"]["default"]["content"]["application/json"])

//! The OpenAPI description, made from the table of routes and the protocol's own messages.

use std::sync::LazyLock;

use serde_json::{Map, Value, json};

use super::api::{Call, ROUTES, Route};
use super::schema::{SCHEMAS, reference};

pub static OPENAPI: LazyLock<String> = LazyLock::new(|| {
    let mut paths = json!({});
    for route in &ROUTES {
        paths[route.path][route.method.as_str().to_lowercase()] = operation(route);
    }
    let mut all = SCHEMAS.clone();
    all.insert("Document".into(), document());
    let mut schemas = Map::new();
    add_used(&paths, &mut all, &mut schemas);
    let description = json!({
        "openapi": "3.1.0",
        "info": { "title": "respell", "version": env!("CARGO_PKG_VERSION"), "description": "Corrects and completes search queries. An empty `index` means `default`." },
        "paths": paths,
        "security": [{ "token": [] }, {}],
        "components": { "schemas": schemas, "securitySchemes": { "token": { "type": "http", "scheme": "bearer" } } },
    });
    format!("{description:#}\n")
});

/// Moves each schema that `value` leads to from `all` to `used`.
fn add_used(value: &Value, all: &mut std::collections::BTreeMap<String, Value>, used: &mut Map<String, Value>) {
    match value {
        Value::Object(members) => members.values().for_each(|member| add_used(member, all, used)),
        Value::Array(items) => items.iter().for_each(|item| add_used(item, all, used)),
        Value::String(text) => {
            if let Some((name, schema)) =
                text.strip_prefix("#/components/schemas/").and_then(|name| all.remove_entry(name))
            {
                add_used(&schema, all, used);
                used.insert(name, schema);
            }
        }
        _ => {}
    }
}

/// Over HTTP a document takes more than the protocol's message does.
fn document() -> Value {
    json!({
        "type": "object",
        "description": "Its fields stand under `fields`, or beside its `id`. A value is text, a number, a flag, a list or an object.",
        "properties": { "id": { "type": ["string", "integer"] }, "fields": { "type": "object" } },
        "required": ["id"],
    })
}

fn operation(route: &Route) -> Value {
    let (rpc, role) = (route.call.rpc(), route.call.role().name());
    let example: Value = serde_json::from_str(route.example).expect("each example is JSON");
    let as_json = |schema: Value| json!({ "application/json": { "schema": schema } });
    let answer = if route.call == Call::OpenSearch {
        let texts = json!({ "type": "array", "items": { "type": "string" } });
        json!({ "application/x-suggestions+json": { "schema": { "type": "array", "prefixItems": [{ "type": "string" }, texts] } } })
    } else {
        as_json(reference(&format!("{rpc}Response")))
    };
    let name = if route.call == Call::OpenSearch { "OpenSearch" } else { rpc };
    let mut operation = json!({
        "operationId": format!("{}{name}", route.method.as_str().to_lowercase()),
        "summary": route.call.summary(),
        "description": format!("On a server with tokens, it needs the role `{role}`."),
        "x-role": role,
        "responses": {
            "200": { "description": "The answer.", "content": answer },
            "default": { "description": "A refusal, with its cause.", "content": as_json(reference("Refusal")) },
        },
    });
    let request = route.call.request();
    if route.has_body() {
        operation["requestBody"] =
            json!({ "content": { "application/json": { "schema": reference(&request), "example": example } } });
        return operation;
    }
    let mut parameters = Vec::new();
    for (name, schema) in SCHEMAS[&request]["properties"].as_object().into_iter().flatten() {
        let is_in_path = route.path.contains(&format!("{{{name}}}"));
        let mut parameter = json!({ "name": name, "in": if is_in_path { "path" } else { "query" }, "required": is_in_path, "schema": schema });
        if let Some(example) = example.get(name) {
            parameter["example"] = example.clone();
        }
        parameters.push(parameter);
    }
    if route.call == Call::OpenSearch {
        let schema = json!({ "type": "string", "description": "A `read`, `page` or signed token, since a browser sends no header here." });
        parameters.push(json!({ "name": "token", "in": "query", "schema": schema }));
    }
    operation["parameters"] = parameters.into();
    operation
}

//! The protocol's messages, as its compiled descriptors tell of them.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use prost::Message as _;
use prost_types::field_descriptor_proto::{Label, Type};
use prost_types::{DescriptorProto, FieldDescriptorProto, FileDescriptorProto, FileDescriptorSet};
use serde_json::{Map, Value, json};

pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// A JSON Schema for each message and enum, by its name.
pub static SCHEMAS: LazyLock<BTreeMap<String, Value>> = LazyLock::new(|| {
    // A comment's place is a path of the field numbers of descriptor.proto.
    const MESSAGES: i32 = 4;
    const ENUMS: i32 = 5;
    const MEMBERS: i32 = 2;
    let mut schemas = BTreeMap::new();
    for file in FileDescriptorSet::decode(DESCRIPTORS).expect("build.rs wrote them").file {
        for (message, n) in file.message_type.iter().zip(0..) {
            let mut properties = Map::new();
            for (field, at) in message.field.iter().zip(0..) {
                let schema = described(field_schema(message, field), comment(&file, &[MESSAGES, n, MEMBERS, at]));
                properties.insert(field.json_name().into(), schema);
            }
            let schema = json!({ "type": "object", "properties": properties, "additionalProperties": false });
            schemas.insert(message.name().into(), described(schema, comment(&file, &[MESSAGES, n])));
        }
        for (choices, n) in file.enum_type.iter().zip(0..) {
            let names: Vec<&str> = choices.value.iter().map(|value| value.name()).collect();
            let meaning = |(name, at)| Some(format!("`{name}`: {}", comment(&file, &[ENUMS, n, MEMBERS, at])?));
            let meanings: Vec<String> = names.iter().zip(0..).filter_map(meaning).collect();
            schemas.insert(
                choices.name().into(),
                json!({ "type": "string", "enum": names, "description": meanings.join("\n\n") }),
            );
        }
    }
    schemas
});

pub fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

fn comment(file: &FileDescriptorProto, path: &[i32]) -> Option<String> {
    let place = file.source_code_info.as_ref()?.location.iter().find(|place| place.path == path)?;
    Some(place.leading_comments.as_ref()?.split_whitespace().collect::<Vec<_>>().join(" "))
}

fn described(mut schema: Value, comment: Option<String>) -> Value {
    if let Some(comment) = comment {
        schema["description"] = comment.into();
    }
    schema
}

/// A field's schema in protobuf's JSON form.
fn field_schema(message: &DescriptorProto, field: &FieldDescriptorProto) -> Value {
    let name = field.type_name().rsplit('.').next().unwrap_or_default();
    if let Some(entry) = message.nested_type.iter().find(|nested| nested.name() == name) {
        return json!({ "type": "object", "additionalProperties": field_schema(entry, &entry.field[1]) });
    }
    let one = match field.r#type() {
        Type::Message | Type::Enum => reference(name),
        Type::String | Type::Bytes => json!({ "type": "string" }),
        Type::Bool => json!({ "type": "boolean" }),
        Type::Float | Type::Double => json!({ "type": "number" }),
        // They are written as text, since JavaScript cannot hold them all. Either form is read.
        Type::Int64 | Type::Uint64 => json!({ "type": ["string", "integer"], "pattern": "^-?[0-9]+$" }),
        Type::Uint32 => json!({ "type": "integer", "minimum": 0 }),
        _ => json!({ "type": "integer" }),
    };
    if field.label() == Label::Repeated { json!({ "type": "array", "items": one }) } else { one }
}

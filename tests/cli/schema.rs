//! Holds reports to `grammar/report.schema.json`.
//!
//! It is stricter than JSON Schema in one way: a key that the schema does not list is a fault, so
//! that the schema stays complete while its readers accept later additions.

use std::sync::LazyLock;

use serde_json::{Value, json};

static SCHEMA: LazyLock<Value> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../../grammar/report.schema.json")).unwrap()
});

#[track_caller]
pub fn parse(text: &str) -> Value {
    let report = serde_json::from_str(text).unwrap();
    assert_eq!(fault(&SCHEMA, &report), None, "{text}");
    report
}

/// The value itself if it is no list.
fn each(value: &Value) -> &[Value] {
    (value.as_array()).map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn has_type(value: &Value, name: &Value) -> bool {
    match name.as_str().unwrap() {
        "null" => value.is_null(),
        "boolean" => value.is_boolean(),
        "integer" => value.is_i64() || value.is_u64(),
        "number" => value.is_number(),
        "string" => value.is_string(),
        "array" => value.is_array(),
        "object" => value.is_object(),
        other => panic!("unknown type {other}"),
    }
}

fn fault(schema: &Value, value: &Value) -> Option<String> {
    let entries = || value.as_object().into_iter().flatten();
    let mut keywords = schema.as_object().unwrap().iter();
    keywords.find_map(|(keyword, rule)| {
        let unless = |holds: bool| (!holds).then(|| format!("{keyword} is not {rule}"));
        match keyword.as_str() {
            "$schema" | "$defs" | "title" | "description" => None,
            "$ref" => fault(SCHEMA.pointer(&rule.as_str().unwrap()[1..]).unwrap(), value),
            "const" => unless(rule == value),
            "enum" => unless(each(rule).contains(value)),
            "type" => unless(each(rule).iter().any(|name| has_type(value, name))),
            "required" => {
                let has = |key: &Value| value.get(key.as_str().unwrap()).is_some();
                unless(!value.is_object() || each(rule).iter().all(has))
            }
            "items" => each(value).iter().find_map(|item| fault(rule, item)),
            "additionalProperties" => entries().find_map(|(_, item)| fault(rule, item)),
            "properties" => entries().find_map(|(key, item)| match rule.get(key) {
                Some(rule) => fault(rule, item).map(|fault| format!("{key}: {fault}")),
                None => Some(format!("{key} is not in the schema")),
            }),
            "anyOf" => {
                let faults = each(rule).iter().map(|option| fault(option, value));
                Some(faults.collect::<Option<Vec<_>>>()?.join("; or "))
            }
            other => panic!("unknown keyword {other}"),
        }
    })
}

#[test]
fn the_schema_refuses_what_is_wrong() {
    let weight = &SCHEMA["$defs"]["weight"];
    let found = |value| fault(weight, &value).unwrap_or_default();
    let arc = |weight| json!({"link": "L", "from": "A", "to": "B", "weight": weight});
    assert_eq!(found(arc(json!(3))), "");
    assert_eq!(found(arc(json!(0.5))), "weight: type is not \"integer\"");
    assert!(found(json!({"link": "L"})).starts_with("required"));
    assert_eq!(found(json!({"cost": 1})), "cost is not in the schema");
}

//! Compares JSON of the release with JSON of today.

use serde_json::Value;

/// The first place where `today` says something else than `released`. Added keys do not count.
pub fn difference(released: &Value, today: &Value, free: &[&str]) -> Option<String> {
    match (released, today) {
        (Value::Object(released), Value::Object(today)) => {
            released.iter().find_map(|(key, old)| {
                let found = match today.get(key) {
                    None => Some("lost".into()),
                    Some(new) if free.contains(&key.as_str()) => other_shape(old, new),
                    Some(new) => difference(old, new, free),
                };
                found.map(|found| format!("{key}: {found}"))
            })
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            (old.iter().zip(new)).find_map(|(old, new)| difference(old, new, free))
        }
        _ => (released != today).then(|| format!("{released} became {today}")),
    }
}

/// The first key that is lost or has another type. Lists may differ in length.
fn other_shape(released: &Value, today: &Value) -> Option<String> {
    use Value::{Array, Bool, Null, Number, Object, String};
    match (released, today) {
        (Object(released), Object(today)) => released.iter().find_map(|(key, old)| {
            let found = match today.get(key) {
                None => Some("lost".into()),
                // Which cuts are found, and whether an LP is solved, is up to the search.
                Some(Object(_)) if key == "cuts" => None,
                Some(Null) if key == "root_lp_bound" => None,
                Some(new) => other_shape(old, new),
            };
            found.map(|found| format!("{key}: {found}"))
        }),
        // The last entry of a history has a solution if any has.
        (Array(old), Array(new)) => match (old.last(), new.last()) {
            (Some(old), Some(new)) => other_shape(old, new),
            (Some(Object(_)), None) => Some("emptied".into()),
            _ => None,
        },
        (Number(old), Number(new)) if old.is_f64() == new.is_f64() => None,
        (Null, _) | (Bool(_), Bool(_)) | (String(_), String(_)) => None,
        _ => Some(format!("{released} became {today}")),
    }
}

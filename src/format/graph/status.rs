//! Attributes that say whether a node, link or demand is in service.

use super::attributes::Item;
use crate::format::ReadError;
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::table::status::in_service;

/// Keys whose value is true, or a word such as `up`, in service.
const UP_KEYS: [&str; 14] = [
    "status",
    "state",
    "linkstatus",
    "linkstate",
    "operstatus",
    "operstate",
    "adminstatus",
    "adminstate",
    "enabled",
    "active",
    "up",
    "isup",
    "isactive",
    "inservice",
];
/// Keys whose value is true out of service.
const DOWN_KEYS: [&str; 6] = [
    "disabled",
    "down",
    "failed",
    "shutdown",
    "planned",
    "decommissioned",
];

/// The items of one kind that are out of service.
#[derive(Default)]
pub(in crate::format) struct LeftOut {
    count: usize,
    /// The first few, each with the reason.
    shown: Vec<String>,
}

impl LeftOut {
    /// Whether `item` is to be left out.
    pub fn takes(
        &mut self,
        item: &Item,
        name: impl FnOnce() -> String,
        draft: &mut Draft,
    ) -> Result<bool, ReadError> {
        let up = item
            .named(&UP_KEYS)
            .map(|found| (found, in_service(&found.text)));
        let down = item.named(&DOWN_KEYS);
        let down = down.map(|found| (found, truth(&found.text).map(|down| !down)));
        for (found, is_up) in up.chain(down) {
            let said = || format!("`{}` is `{}`", excerpt(&found.key), excerpt(&found.text));
            match is_up {
                // A `state` may as well be a place, or a number of some simulation.
                _ if found.is("state") && (is_up.is_none() || truth(&found.text).is_some()) => {}
                Some(false) => {
                    self.count += 1;
                    if self.shown.len() < 5 {
                        self.shown
                            .push(format!("`{}` ({})", excerpt(&name()), said()));
                    }
                    return Ok(true);
                }
                None => draft.note(format!("{}: taken as in service", said())),
                _ => {}
            }
        }
        Ok(false)
    }

    pub fn note(self, what: &str, draft: &mut Draft) {
        if self.count > 0 {
            let more = if self.count > self.shown.len() {
                ", ..."
            } else {
                ""
            };
            let (count, shown) = (self.count, self.shown.join(", "));
            draft.notices.push(format!(
                "left out {count} of the {what} as not in service: {shown}{more}"
            ));
        }
    }
}

pub(in crate::format) fn truth(text: &str) -> Option<bool> {
    match &*text.trim().to_ascii_lowercase() {
        "true" | "yes" | "1" | "1.0" => Some(true),
        "false" | "no" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

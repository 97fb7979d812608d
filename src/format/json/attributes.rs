//! The attributes of nodes, links and demands, which go by the same names as a table's columns.

use std::collections::HashMap;

use itertools::Itertools;

use super::Json;
use crate::Decimal;
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::table::columns::Role;
use crate::format::table::{Notation, Quantities};
use crate::format::units::{Dimension, refuse_bytes};
use crate::format::{Cause, ReadError};

/// A value, and the unit that its key states.
#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    pub value: Json<'a>,
    pub unit: Option<i32>,
}

/// Finds attributes by the names that columns of a table go by.
pub(super) struct Attributes<const N: usize> {
    roles: [&'static Role; N],
    /// For each key so far: its role, its rank in that role, and its unit.
    keys: HashMap<String, Option<(usize, usize, Option<i32>)>>,
}

impl<const N: usize> Attributes<N> {
    /// Keys are remembered up to this many; a file whose objects are alike has far fewer.
    const REMEMBERED: usize = 1000;

    pub fn new(roles: [&'static Role; N]) -> Self {
        Self {
            roles,
            keys: HashMap::new(),
        }
    }

    pub fn of<'a>(&mut self, object: Json<'a>) -> Result<[Option<Attribute<'a>>; N], ReadError> {
        let mut best: [Option<(usize, Attribute)>; N] = [None; N];
        for (key, value) in object.members()? {
            let Some((role, rank, unit)) = key.read(|key| self.meaning(key))? else {
                continue;
            };
            match best[role] {
                Some((known, _)) if known < rank => {}
                Some((known, _)) if known == rank => {
                    let cause = format!(
                        "two keys could both be `{}`: remove one",
                        self.roles[role].title
                    );
                    return Err(key.error(Cause::Ambiguous(cause)));
                }
                _ => best[role] = Some((rank, Attribute { value, unit })),
            }
        }
        Ok(best.map(|found| found.map(|(_, attribute)| attribute)))
    }

    fn meaning(&mut self, key: &str) -> Result<Option<(usize, usize, Option<i32>)>, Cause> {
        if let Some(&known) = self.keys.get(key) {
            return Ok(known);
        }
        let fit =
            |(index, role): (usize, &&Role)| role.fit(key).map(|fit| (index, fit.rank, fit.unit));
        let meaning = self.roles.iter().enumerate().find_map(fit);
        if meaning.is_some() {
            refuse_bytes(key)?;
        }
        if self.keys.len() < Self::REMEMBERED {
            self.keys.insert(key.into(), meaning);
        }
        Ok(meaning)
    }

    pub fn note_ignored(&self, what: &str, draft: &mut Draft) {
        let ignored = self
            .keys
            .iter()
            .filter(|&(key, meaning)| meaning.is_none() && key != "key");
        let ignored = ignored
            .map(|(key, _)| format!("`{}`", excerpt(key)))
            .k_smallest(20)
            .join(", ");
        if !ignored.is_empty() {
            draft.note(format!("ignored these attributes of {what}: {ignored}"));
        }
    }
}

/// One attribute over all objects, which must agree on the unit in its key.
pub(super) struct Measure {
    dimension: Dimension,
    unit: Option<Option<i32>>,
    pub quantities: Quantities,
}

impl Measure {
    pub fn new(dimension: Dimension) -> Self {
        Self {
            dimension,
            unit: None,
            quantities: Quantities::new(dimension, None),
        }
    }

    pub fn read(&mut self, attribute: Option<Attribute>) -> Result<Option<Decimal>, ReadError> {
        let Some(Attribute { value, unit }) = attribute else {
            return Ok(None);
        };
        match self.unit.replace(unit) {
            None => self.quantities = Quantities::new(self.dimension, unit),
            Some(earlier) if earlier == unit => {}
            Some(_) => {
                let cause = "the key of this value has another unit than in earlier objects";
                return Err(value.error(Cause::Ambiguous(cause.into())));
            }
        }
        value
            .read(|text| self.quantities.read(text, &Notation::new(',')))
            .map(Some)
    }
}

//! Whose an LSP is. Routers print a system as its id, its hostname, or the start of its hostname.

use std::collections::{BTreeSet, HashMap, HashSet};

use itertools::Itertools;

use super::database::{Advertisement, Kind};
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, ReadError};

/// Routers cut a hostname to this length where it stands for a system id.
const SHORT_NAME: usize = 14;

pub(super) fn is_system_id(text: &str) -> bool {
    let is_group = |group: &str| group.len() == 4 && group.bytes().all(|b| b.is_ascii_hexdigit());
    text.len() == 14 && text.split('.').all(is_group)
}

/// The system and the pseudonode number of `dub.03`.
pub(super) fn split_id(id: &str) -> Option<(&str, u8)> {
    let (system, number) = id.rsplit_once('.')?;
    let number = u8::from_str_radix(number, 16)
        .ok()
        .filter(|_| number.len() == 2)?;
    (!system.is_empty()).then_some((system, number))
}

fn short(name: &str) -> &str {
    name.get(..SHORT_NAME).unwrap_or(name)
}

fn label(lsp: &Advertisement) -> &str {
    split_id(&lsp.vertex).unwrap_or_default().0
}

pub(super) fn is_first(lsp: &Advertisement) -> bool {
    lsp.kind == Kind::Router && lsp.part == 0
}

/// Spells each system one way: by its system id if that is known, or else by its full hostname.
#[derive(Default)]
pub(super) struct Systems {
    /// The systems that each spelling may stand for, in order.
    meanings: HashMap<String, Vec<String>>,
    hostnames: HashMap<String, String>,
}

impl Systems {
    /// `table` has the hostnames and system ids of `show isis hostname`.
    pub fn new(table: &BTreeSet<(&str, String)>, lsps: &[Advertisement]) -> Self {
        let mut systems = Self::default();
        for (name, system) in table {
            systems.add(name, system);
        }
        let listed = HashSet::<_>::from_iter(table.iter().map(|(name, _)| short(name)));
        for lsp in lsps.iter().filter(|lsp| !listed.contains(label(lsp))) {
            match lsp.name.as_deref() {
                Some(name) if is_system_id(label(lsp)) => {
                    systems.add(name, &label(lsp).to_ascii_lowercase())
                }
                Some(name) if !listed.contains(short(name)) => systems.add(name, name),
                _ => {}
            }
        }
        for meanings in systems.meanings.values_mut() {
            meanings.sort();
            meanings.dedup();
        }
        systems
    }

    fn add(&mut self, name: &str, system: &str) {
        for spelling in [name, short(name)] {
            self.meanings
                .entry(spelling.into())
                .or_default()
                .push(system.into());
        }
        self.hostnames.insert(system.into(), name.into());
    }

    fn find(&self, name: &str) -> Result<String, Cause> {
        match self.meanings.get(name).map(Vec::as_slice) {
            _ if is_system_id(name) => Ok(name.to_ascii_lowercase()),
            None => Ok(name.into()),
            Some([system]) => Ok(system.clone()),
            Some(_) => Err(ambiguous(name)),
        }
    }

    /// The system of each first fragment in a listing.
    fn owners(&self, listing: &[Advertisement]) -> Vec<Result<String, Cause>> {
        let spelling = |lsp: &Advertisement| {
            let fits =
                |name: &String| name.starts_with(label(lsp)) && self.meanings.contains_key(name);
            lsp.name.clone().filter(fits).unwrap_or(label(lsp).into())
        };
        let names = Vec::from_iter(listing.iter().filter(|lsp| is_first(lsp)).map(spelling));
        let (counts, mut seen) = (names.iter().counts(), HashMap::new());
        let owner = |name: &String| {
            let rank = *seen
                .entry(name.clone())
                .and_modify(|rank| *rank += 1)
                .or_insert(0);
            match self.meanings.get(name) {
                // Routers list LSPs by system id, which tells apart those with one hostname.
                Some(all) if all.len() == counts[name] && is_system_id(&all[rank]) => {
                    Ok(all[rank].clone())
                }
                _ if counts[name] > 1 && !is_system_id(name) => Err(ambiguous(name)),
                _ => self.find(name),
            }
        };
        names.iter().map(owner).collect()
    }

    /// Respells the LSPs that stand under one heading, and their neighbours.
    pub fn respell(&self, source: &Source, listing: &mut [Advertisement]) -> Result<(), ReadError> {
        let mut owners = self.owners(listing).into_iter();
        // A system's LSPs are listed together, and only the first has its full hostname.
        let (mut last_label, mut owner) = (String::new(), String::new());
        for lsp in listing {
            let at = lsp.at;
            let fault = |cause| source.error(at, cause);
            let (label, number) = split_id(&lsp.vertex).unwrap_or_default();
            if is_first(lsp) || last_label != label {
                let listed = is_first(lsp).then(|| owners.next()).flatten();
                owner = listed.unwrap_or_else(|| self.find(label)).map_err(fault)?;
                last_label = label.into();
            }
            let known = self.hostnames.get(&owner).unwrap_or(&owner);
            match lsp.kind {
                Kind::Lan => lsp.name = Some(format!("{known}.{number:02x}")),
                _ if lsp.part == 0 && lsp.name.is_none() => lsp.name = Some(known.clone()),
                _ => {}
            }
            lsp.vertex = format!("{owner}.{number:02x}");
            for link in &mut lsp.adjacencies {
                let (label, number) = split_id(&link.to).unwrap_or_default();
                link.to = format!("{}.{number:02x}", self.find(label).map_err(fault)?);
            }
        }
        Ok(())
    }
}

fn ambiguous(name: &str) -> Cause {
    Cause::Ambiguous(format!(
        "the hostname `{}` stands for several routers: add the output of `show isis hostname`, \
         or give them names that differ in their first {SHORT_NAME} characters",
        excerpt(name)
    ))
}

/// FRR names an LSP by its hostname and a neighbour by its system id.
pub(super) fn require_system_ids(source: &Source, lsps: &[Advertisement]) -> Result<(), ReadError> {
    let has_id = |vertex: &str| split_id(vertex).is_some_and(|(system, _)| is_system_id(system));
    let present = HashSet::<_>::from_iter(lsps.iter().map(|lsp| &lsp.vertex));
    let mut neighbours = lsps
        .iter()
        .flat_map(|lsp| &lsp.adjacencies)
        .map(|link| &link.to);
    let named = HashSet::<_>::from_iter(neighbours.clone());
    let unknown = neighbours.find(|to| has_id(to) && !present.contains(to));
    let is_stray = |lsp: &&Advertisement| !has_id(&lsp.vertex) && !named.contains(&lsp.vertex);
    match unknown.zip(lsps.iter().find(is_stray)) {
        None => Ok(()),
        Some((neighbour, lsp)) => {
            let cause = format!(
                "this LSP is named `{}`, but neighbours are named by system id, such as \
                 `{neighbour}`: add the output of `show isis hostname` to the file",
                excerpt(lsp.label())
            );
            Err(source.error(lsp.at, Cause::Missing(cause)))
        }
    }
}

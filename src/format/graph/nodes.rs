//! The nodes of a graph: their names, places and kind.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::attributes::{Attribute, Item, Roles};
use super::status::{LeftOut, truth};
use crate::format::draft::Draft;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::table::columns::{X, Y};
use crate::format::{Cause, ReadError, names, number};

const NAME_KEYS: [&str; 3] = ["label", "name", "hostname"];

/// What a format's node ids are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Ids {
    /// They are what a program calls its nodes, and may be names.
    Own,
    /// They only tie edges to nodes.
    Internal,
}

pub(super) struct Nodes {
    roles: Roles<2>,
    /// For each node of the draft.
    labels: Vec<Option<String>>,
    /// The ids of the nodes that are out of service.
    pub absent: HashSet<String>,
    left_out: LeftOut,
}

impl Nodes {
    pub fn new() -> Self {
        Self {
            roles: Roles::new([&X, &Y]),
            labels: Vec::new(),
            absent: HashSet::new(),
            left_out: LeftOut::default(),
        }
    }

    pub fn add(&mut self, id: &Attribute, node: &Item, draft: &mut Draft) -> Result<(), ReadError> {
        let label = node.named(&NAME_KEYS).next();
        let name = label.unwrap_or(id).text.trim();
        if self.absent.contains(&*id.text) {
            return Err(id.error(Cause::duplicate("node", &id.text)));
        }
        if self.left_out.takes(node, || name.into()) {
            self.absent.insert(id.text.to_string());
            return Ok(());
        }
        let point = match node.named(&["pos"]).next_tuple() {
            Some(point) => Some(point),
            None => {
                let [x, y] = self.roles.of(node)?;
                x.zip(y).map(|(x, y)| (x.0, y.0))
            }
        };
        let position = match point.filter(|(x, y)| !x.is_nan() && !y.is_nan()) {
            Some((x, y)) => Some((x.read(number::coordinate)?, y.read(number::coordinate)?)),
            None => None,
        };
        let index = id.read(|id| draft.declare(id, position, node.at))?;
        let mut marks = node.named(&["lan", "pseudonode"]);
        draft.nodes[index].lan = marks.any(|mark| truth(&mark.text) == Some(true));
        let label = label.filter(|_| names::check(name).is_ok());
        self.labels.push(label.map(|_| name.into()));
        Ok(())
    }

    /// Gives the nodes their names. Each is then also found by the other of its id and its label.
    pub fn finish(
        &mut self,
        ids: Ids,
        source: &Source,
        draft: &mut Draft,
    ) -> Result<(), ReadError> {
        std::mem::take(&mut self.left_out).note("nodes", draft);
        let labels = std::mem::take(&mut self.labels);
        let own = Vec::from_iter(draft.nodes.iter().map(|node| node.name.clone()));
        let wanted = labels.iter().zip(&own);
        let wanted = Vec::from_iter(wanted.map(|(label, id)| label.as_ref().unwrap_or(id)));
        let counts = wanted.iter().counts();
        // No node keeps a label that repeats, so that a demand cannot reach the wrong one by it.
        let repeats = |index: usize| labels[index].is_some() && counts[&wanted[index]] > 1;
        let unique = |index| match repeats(index) {
            true => format!("{}#{}", wanted[index], own[index]),
            false => wanted[index].clone(),
        };
        let mut unique = Vec::from_iter((0..own.len()).map(unique));
        for (index, name) in names::rename_repeats(unique.iter().map(String::as_str)) {
            unique[index] = name;
        }
        let by_id: HashMap<_, _> = own.iter().zip(0..).collect();
        let clash = (unique.iter().zip(0..))
            .find(|(name, index)| by_id.get(name).is_some_and(|other: &usize| other != index));
        if let Some((name, _)) = clash.filter(|_| ids == Ids::Own) {
            let name = excerpt(name);
            draft.note(format!(
                "the nodes go by their ids, since the name `{name}` is the id of another"
            ));
            return Ok(());
        }
        let by_label = ids == Ids::Internal || own.iter().all(|id| is_serial(id));
        if let Some(first) = (0..own.len()).find(|&index| by_label && repeats(index)) {
            draft.note(format!(
                "{} nodes share their label with another and have their id added, as in `{}`",
                (0..own.len()).filter(|&index| repeats(index)).count(),
                excerpt(&unique[first])
            ));
        }
        for ((node, name), id) in draft.nodes.iter_mut().zip(&unique).zip(&own) {
            names::check(name).map_err(|cause| source.error(node.at, cause))?;
            let (name, alias) = if by_label { (name, id) } else { (id, name) };
            node.alias = (name != alias && clash.is_none()).then(|| alias.clone());
            node.name.clone_from(name);
        }
        Ok(())
    }
}

/// `7`, or `n7` as igraph and yEd write it.
fn is_serial(id: &str) -> bool {
    id.strip_prefix('n').unwrap_or(id).parse::<i64>().is_ok()
}

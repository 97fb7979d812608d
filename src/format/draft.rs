//! A network as a file lists it, before the reading options apply. Every reader fills one.

use std::collections::HashMap;

use super::error::excerpt;
use super::units::{TrafficUnit, UnknownUnit};
use super::{Cause, ColumnChoice, limits, names};
use crate::network::Protocol;
use crate::{Area, Decimal};

/// Fields called `at` hold the byte offset at which to report a fault.
#[derive(Default)]
pub(super) struct Draft {
    pub format: &'static str,
    /// In the order of first mention, which may come before the declaration.
    pub nodes: Vec<DraftNode>,
    node_indices: HashMap<String, usize>,
    /// Positions in `nodes`, in the order of declaration.
    pub declared: Vec<usize>,
    pub links: Vec<DraftLink>,
    pub demands: Vec<DraftDemand>,
    pub direction: Direction,
    /// The file says that its coordinates are pixels.
    pub pixels: bool,
    pub capacity_unit: TrafficUnit,
    pub volume_unit: TrafficUnit,
    pub unknown_capacity_unit: Option<UnknownUnit>,
    pub unknown_volume_unit: Option<UnknownUnit>,
    /// The link delays had units, and are now in ms.
    pub delays_in_ms: bool,
    /// The delay bounds had units, and are now in ms.
    pub bounds_in_ms: bool,
    /// Links are listed by a program, whose loops are skipped and not taken for typing errors.
    pub skips_loops: bool,
    /// The protocol that the file's weights are for.
    pub protocol: Option<Protocol>,
    /// See [`Network::max_path_weight`](super::Network::max_path_weight).
    pub max_path_weight: Option<u64>,
    pub detours: Detours,
    /// How the reader understood the file, to stand before the reading rules.
    pub rules: Vec<String>,
    /// The headings of the tables that were read, and the choices of columns that they had.
    pub headings: Vec<String>,
    pub applied_columns: Vec<ColumnChoice>,
    /// Equal parallel links are to be joined.
    pub bundle: bool,
    pub notices: Vec<String>,
}

/// What the routers of a dump avoid. Numbers are positions in `nodes`.
#[derive(Default)]
pub(super) struct Detours {
    /// The arcs that are left out of `links`, with their metrics.
    pub drained: Vec<([usize; 2], u32)>,
    pub overloaded: Vec<usize>,
}

/// What the file says about the direction of its links.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Direction {
    #[default]
    Unstated,
    Bidirected,
    Directed,
    /// Directed whatever the options say.
    AlwaysDirected,
    /// The options have been applied by this rule, and each link knows whether it is one-way.
    Decided(&'static str),
}

pub(super) struct DraftNode {
    pub at: usize,
    pub name: String,
    /// A second name by which other files may refer to it.
    pub alias: Option<String>,
    pub position: Option<(f64, f64)>,
    pub declared: bool,
    /// The pseudonode of a LAN. Its links are the routers' ports, with weight 0 or none out of it.
    pub lan: bool,
}

#[derive(Default)]
pub(super) struct DraftLink {
    pub at: usize,
    pub name: String,
    pub ends: [usize; 2],
    pub installed: Decimal,
    pub first_module: Decimal,
    pub delay: Option<Decimal>,
    pub weights: [Option<u32>; 2],
    pub interfaces: [Option<String>; 2],
    pub area: Option<Area>,
    /// One arc, although the file's other links are bidirected.
    pub one_way: bool,
}

#[derive(Default)]
pub(super) struct DraftDemand {
    pub name: String,
    pub ends: [usize; 2],
    pub matrix: u16,
    pub volume: Decimal,
    pub max_delay: Option<Decimal>,
    pub max_hops: Option<u32>,
}

impl Draft {
    pub fn new(format: &'static str) -> Self {
        Self {
            format,
            ..Self::default()
        }
    }

    /// For a file of demands that does not declare the nodes of its network.
    pub fn with_nodes(format: &'static str, nodes: &[&str]) -> Result<Self, Cause> {
        let mut draft = Self::new(format);
        for name in nodes {
            draft.mention(name, 0)?;
        }
        Ok(draft)
    }

    /// The position of the node that a link or demand names.
    pub fn mention(&mut self, name: &str, at: usize) -> Result<usize, Cause> {
        if let Some(&index) = self.node_indices.get(name) {
            return Ok(index);
        }
        names::check(name)?;
        limits::NODES.check(self.nodes.len() + 1)?;
        self.node_indices.insert(name.into(), self.nodes.len());
        self.nodes.push(DraftNode {
            at,
            name: name.into(),
            alias: None,
            position: None,
            declared: false,
            lan: false,
        });
        Ok(self.nodes.len() - 1)
    }

    pub fn declare(
        &mut self,
        name: &str,
        position: Option<(f64, f64)>,
        at: usize,
    ) -> Result<usize, Cause> {
        let index = self.mention(name, at)?;
        let node = &mut self.nodes[index];
        if std::mem::replace(&mut node.declared, true) {
            return Err(Cause::duplicate("node", name));
        }
        node.position = position;
        self.declared.push(index);
        Ok(index)
    }

    pub fn add_link(&mut self, link: DraftLink) -> Result<(), Cause> {
        let interfaces = link.interfaces.iter().flatten();
        interfaces
            .chain([&link.name])
            .try_for_each(|name| names::check(name))?;
        limits::LINKS.check(self.links.len() + 1)?;
        self.links.push(link);
        Ok(())
    }

    pub fn add_demand(&mut self, demand: DraftDemand) -> Result<(), Cause> {
        names::check(&demand.name)?;
        limits::DEMANDS.check(self.demands.len() + 1)?;
        self.demands.push(demand);
        Ok(())
    }

    /// The id of a link or demand that the file gives none.
    pub fn name_by_ends(&self, [from, to]: [usize; 2]) -> String {
        format!("{}_{}", self.nodes[from].name, self.nodes[to].name)
    }

    /// For the formats in which links may share an id.
    pub fn rename_repeated_links(&mut self) {
        let renamed = names::rename_repeats(self.links.iter().map(|link| &*link.name));
        self.note_renamed("links", &renamed);
        for (index, name) in renamed {
            self.links[index].name = name;
        }
    }

    /// Makes the demands' ids unique within each matrix.
    pub fn rename_repeated_demands(&mut self) {
        if !self.demands.is_sorted_by_key(|demand| demand.matrix) {
            self.demands.sort_by_key(|demand| demand.matrix);
        }
        let mut all = Vec::new();
        for matrix in self.demands.chunk_by_mut(|a, b| a.matrix == b.matrix) {
            let renamed = names::rename_repeats(matrix.iter().map(|demand| &*demand.name));
            for (index, name) in &renamed {
                matrix[*index].name.clone_from(name);
            }
            all.extend(renamed);
        }
        self.note_renamed("demands", &all);
    }

    fn note_renamed(&mut self, what: &str, renamed: &[(usize, String)]) {
        if let Some((_, first)) = renamed.first() {
            self.notices.push(format!(
                "renamed {} of the {what}, whose ids repeat; the first is now `{}`",
                renamed.len(),
                excerpt(first)
            ));
        }
    }

    /// Adds a notice unless it is there, or there are more than anyone would read.
    pub fn note(&mut self, notice: String) {
        if self.notices.len() < 50 && !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }
}

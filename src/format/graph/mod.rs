//! The one path from a graph with attributes to a draft, for node-link JSON, GraphML and GML.
//!
//! A reader hands all nodes to a [`GraphNodes`], and then the edges to the [`Graph`] that it becomes.

mod attributes;
mod edges;
mod measure;
mod nodes;
mod status;
mod zoo;

use std::collections::{HashMap, HashSet};

pub(super) use attributes::{Attribute, Item, Roles};
use edges::Edges;
pub(super) use measure::Measure;
pub(super) use nodes::Ids;
use nodes::Nodes;
pub(super) use status::{LeftOut, truth};

use super::draft::{Direction, Draft, DraftLink};
use super::error::excerpt;
use super::source::Source;
use super::units::squeeze;
use super::{Cause, ColumnChoice, Links, ReadError, ReadOptions};

/// A graph whose nodes are being read.
pub(super) struct GraphNodes<'a> {
    source: &'a Source<'a>,
    draft: Draft,
    nodes: Nodes,
}

impl<'a> GraphNodes<'a> {
    pub fn new(source: &'a Source<'a>, format: &'static str) -> Self {
        let mut draft = Draft::new(format);
        draft.skips_loops = true;
        let nodes = Nodes::new();
        Self {
            source,
            draft,
            nodes,
        }
    }

    pub fn add(&mut self, id: &Attribute, node: &Item) -> Result<(), ReadError> {
        self.nodes.add(id, node, &mut self.draft)
    }

    pub fn note(&mut self, notice: &str) {
        self.draft.note(notice.into());
    }

    /// `graph` has the attributes of the whole. `directed` is what it says of its edges.
    pub fn finish(
        mut self,
        ids: Ids,
        graph: &Item,
        directed: Option<bool>,
        options: &ReadOptions,
    ) -> Result<Graph<'a>, ReadError> {
        self.nodes.finish(ids, self.source, &mut self.draft)?;
        let multigraph = graph.take("multigraph")?;
        let ignored = (options.columns.iter()).filter(|choice| choice.meaning == "ignore");
        Ok(Graph {
            source: self.source,
            draft: self.draft,
            absent: self.nodes.absent,
            edges: Edges::new(graph, !options.capacity.is_uniform()),
            directed,
            is_simple: multigraph.is_some_and(|found| truth(&found.text) == Some(false)),
            links: options.links,
            ignored: ignored.cloned().collect(),
        })
    }
}

/// A graph whose edges are being read.
pub(super) struct Graph<'a> {
    source: &'a Source<'a>,
    draft: Draft,
    /// The ids of the nodes that are out of service.
    absent: HashSet<String>,
    edges: Edges,
    directed: Option<bool>,
    /// The file says that it has no parallel edges.
    is_simple: bool,
    links: Links,
    /// The attributes of edges that are not to be read.
    ignored: Vec<ColumnChoice>,
}

impl Graph<'_> {
    /// `ends` are ids of nodes. `directed` is what the edge says of itself.
    pub fn add(
        &mut self,
        ends: [&Attribute; 2],
        directed: Option<bool>,
        edge: &Item,
    ) -> Result<(), ReadError> {
        if ends.iter().any(|end| self.absent.contains(&*end.text)) {
            return Ok(());
        }
        let heeded = self.without_ignored(edge);
        let (edge, draft) = (heeded.as_ref().unwrap_or(edge), &mut self.draft);
        let [from, to] = ends.map(|end| end.read(|id| draft.mention(id, end.at)));
        let ends = [from?, to?];
        let name = draft.name_by_ends(ends);
        if self.edges.left_out.takes(edge, || name) {
            return Ok(());
        }
        let directed = directed.or(self.directed).unwrap_or(false);
        (self.edges).add(self.source, edge, ends, directed, draft)
    }

    /// `None` if `--column` ignores nothing.
    fn without_ignored<'b>(&mut self, edge: &Item<'b>) -> Option<Item<'b>> {
        let mut edge = self.ignored.first().map(|_| edge.clone())?;
        for choice in &self.ignored {
            let (count, key) = (edge.attributes.len(), squeeze(&choice.heading));
            edge.attributes.retain(|found| squeeze(&found.key) != key);
            if edge.attributes.len() < count && !self.draft.applied_columns.contains(choice) {
                self.draft.applied_columns.push(choice.clone());
            }
        }
        Some(edge)
    }

    pub fn finish(mut self) -> Result<Draft, ReadError> {
        let links = &self.draft.links;
        let all_directed = links.iter().all(|link| link.one_way);
        self.draft.direction = match self.directed {
            None if links.iter().all(|link| !link.one_way) => Direction::Unstated,
            Some(false) if links.is_empty() => Direction::Bidirected,
            _ if all_directed => Direction::Directed,
            _ => Direction::Bidirected,
        };
        self.check_repeats()?;
        self.edges.finish(self.source, &mut self.draft)?;
        self.draft.rename_repeated_links();
        Ok(self.draft)
    }

    /// An edge that is listed again, from either end, would double its link.
    fn check_repeats(&mut self) -> Result<(), ReadError> {
        let two_way = self.draft.direction == Direction::Bidirected && self.links == Links::Auto;
        let mut seen = HashMap::new();
        let links = self.draft.links.iter().zip(&self.edges.named);
        for (link, &named) in links.filter(|(link, _)| link.ends[0] != link.ends[1]) {
            let [from, to] = link.ends;
            let is_reverse = two_way && !link.one_way && seen.contains_key(&[to, from]);
            let values = |of: &DraftLink| (of.installed, of.delay, of.weights);
            let is_copy = seen.insert(link.ends, link).is_some_and(|earlier| {
                values(earlier) == values(link) && earlier.interfaces == link.interfaces
            });
            if (is_copy || is_reverse) && self.is_simple && !named {
                let [from, to] = link.ends.map(|end| excerpt(&self.draft.nodes[end].name));
                let advice = if is_reverse {
                    ", or use `--links directed`"
                } else {
                    ""
                };
                let cause = format!(
                    "the edge between `{from}` and `{to}` is listed again, but the graph is no \
                     multigraph: remove it, set `multigraph` for parallel links{advice}"
                );
                return Err(self.source.error(link.at, Cause::Ambiguous(cause)));
            }
        }
        let two_way = two_way && self.draft.links.iter().all(|link| !link.one_way);
        if two_way
            && !seen.is_empty()
            && seen
                .keys()
                .all(|&[from, to]| seen.contains_key(&[to, from]))
        {
            let notice = "the graph is undirected and lists each edge from both ends, which gives \
                          parallel links; `--links directed` reads each as one direction";
            self.draft.note(notice.into());
        }
        Ok(())
    }
}

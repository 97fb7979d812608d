//! Graphs as NetworkX's `node_link_data` writes them. The grammar is in `grammar/graphs.ebnf`.

use super::demands::{self, ends};
use super::{FORMAT, Json};
use crate::format::draft::Draft;
use crate::format::graph::{Attribute, GraphNodes, Ids, Item, Roles};
use crate::format::source::Source;
use crate::format::table::columns::{FROM, TO};
use crate::format::{Cause, ReadError, ReadOptions, limits};

/// Keys at the top of other JSON, and what they show it to be.
const OTHER_KINDS: [(&str, &str); 8] = [
    ("adjacency", "NetworkX's adjacency_data"),
    ("children", "NetworkX's tree_data"),
    ("elements", "Cytoscape JSON"),
    ("features", "GeoJSON"),
    ("graphs", "the JSON Graph Format"),
    ("ietf-network:networks", "an RFC 8345 topology"),
    ("format_version", "a report of uspr"),
    (
        "demands",
        "a file of demands, which is given with `--demands`",
    ),
];

pub(in crate::format) fn read(source: &Source, options: &ReadOptions) -> Result<Draft, ReadError> {
    let root = Json::parse(source)?;
    let (nodes, edges) = parts(root)?;
    let directed = root.get("directed")?.map(|directed| {
        directed.read(|text| {
            text.parse()
                .map_err(|_| Cause::expected("true or false", text))
        })
    });
    let mut whole = root.graph_attributes()?;
    if let Some(multigraph) = root.get("multigraph")? {
        whole.attributes.retain(|found| found.key != "multigraph");
        whole.push(multigraph.attribute("multigraph"))?;
    }
    let (node_defaults, edge_defaults) = (
        defaults(root, "node_default")?,
        defaults(root, "edge_default")?,
    );

    let mut graph = GraphNodes::new(source, FORMAT);
    let by_position = ends_are_positions(root, nodes, edges)?;
    let mut ids = Vec::new();
    for (position, node) in nodes.items()?.enumerate() {
        let id = match node.get("id")? {
            None if by_position => Attribute::new(source, "id", position.to_string(), node.at()),
            _ => node.required("id")?.attribute("id"),
        };
        let mut item = node.item()?;
        if let Some(pos) = node.get("pos")?.filter(|pos| pos.is_array()) {
            item.attributes.retain(|found| found.key != "pos");
            for axis in pos.items()?.take(2) {
                item.push(axis.attribute("pos"))?;
            }
        }
        item.inherit(&node_defaults);
        graph.add(&id, &item)?;
        ids.push(id);
    }
    if by_position && (ids.iter().zip(0usize..)).any(|(id, at)| id.text != at.to_string()) {
        graph.note(
            "`source` and `target` are read as positions in `nodes`, as NetworkX 1 wrote them",
        );
    }

    let mut graph = graph.finish(Ids::Own, &whole, directed.transpose()?, options)?;
    let mut roles = Roles::new([&FROM, &TO]);
    for edge in edges.items()? {
        let mut item = edge.item()?;
        item.inherit(&edge_defaults);
        let mut ends = ends(edge, &item, ["source", "target"], &mut roles)?;
        if by_position {
            ends = ends.map(|end| {
                end.text
                    .parse()
                    .ok()
                    .and_then(|at: usize| ids.get(at))
                    .unwrap_or(end)
            });
        }
        graph.add(ends, None, &item)?;
    }
    let mut draft = graph.finish()?;
    if let Some(found) = demands::find(root)? {
        demands::add(root, found, &mut draft)?;
    }
    Ok(draft)
}

/// The arrays of the nodes and of the edges.
fn parts(root: Json) -> Result<(Json, Json), ReadError> {
    let refuse = |cause: String| Err(root.source.refuse(Cause::WrongKind(cause)));
    if root.is_array() {
        return refuse(
            "this JSON is an array, and no node-link graph; demands are given with `--demands`"
                .into(),
        );
    }
    let nodes = root.get("nodes")?.filter(|nodes| nodes.is_array());
    // NetworkX 3.4 renamed `links` to `edges`.
    let edges = root
        .get("links")?
        .map_or_else(|| root.get("edges"), |links| Ok(Some(links)))?;
    if let Some(both) = nodes.zip(edges) {
        return Ok(both);
    }
    let has = |object: Json, key| object.get(key).is_ok_and(|found| found.is_some());
    let nested = root
        .get("graph")?
        .is_some_and(|graph| has(graph, "edges") && has(graph, "nodes"));
    let mut kinds = OTHER_KINDS
        .iter()
        .filter(|(key, _)| nodes.is_none() || *key == "adjacency");
    let kind = kinds.find(|(key, _)| has(root, key)).map(|kind| kind.1);
    match (kind.or(nested.then_some("the JSON Graph Format")), nodes) {
        (Some(kind), _) => refuse(format!(
            "this is {kind}, and no node-link graph as `node_link_data` writes it"
        )),
        (None, None) => refuse("this JSON is no node-link graph: it has no array `nodes`".into()),
        (None, Some(nodes)) => Ok((nodes, root.required("edges")?)),
    }
}

/// NetworkX keeps the defaults of a GraphML file among the graph's attributes.
fn defaults<'a>(root: Json<'a>, key: &str) -> Result<Item<'a>, ReadError> {
    let graph = root.get("graph")?.filter(|graph| graph.is_object());
    let found = graph.map(|graph| graph.get(key)).transpose()?.flatten();
    found
        .filter(|found| found.is_object())
        .map_or(Ok(Item::default()), Json::item)
}

/// NetworkX 1 and early D3 refer to a node by its position. That shows in a `graph` that is a list,
/// or in ends that are numbers where no id is one.
fn ends_are_positions(root: Json, nodes: Json, edges: Json) -> Result<bool, ReadError> {
    if root.get("links")?.is_none() {
        return Ok(false);
    }
    let (mut count, mut numbered) = (0, false);
    for node in nodes.items()? {
        count += 1;
        limits::NODES
            .check(count)
            .map_err(|cause| node.error(cause))?;
        numbered |= node
            .get("id")?
            .is_some_and(|id| id.raw.parse::<f64>().is_ok());
    }
    if numbered && !root.get("graph")?.is_some_and(Json::is_array) {
        return Ok(false);
    }
    let is_position = |end: Json| end.raw.parse().is_ok_and(|at: usize| at < count);
    let mut any = false;
    for edge in edges.items()? {
        any = edge.get("source")?.is_some_and(is_position)
            && edge.get("target")?.is_some_and(is_position);
        if !any {
            break;
        }
    }
    Ok(any)
}

//! GraphML (Brandes and others, 2002). The grammar is in `grammar/graphs.ebnf`.

use std::collections::HashMap;

use itertools::Itertools;

use super::Element;
use crate::format::draft::Draft;
use crate::format::graph::{Attribute, GraphNodes, Ids, Item, truth};
use crate::format::{Cause, ReadError, ReadOptions};

pub(super) fn read(root: Element, options: &ReadOptions) -> Result<Draft, ReadError> {
    let element = root.required("graph")?;
    refuse_within(
        element,
        "hyperedge",
        "hyperedges are not read: give a LAN as a node",
    )?;
    let [of_graph, of_nodes, of_edges] =
        ["graph", "node", "edge"].map(|kind| Keys::new(root, kind));
    let (whole, of_nodes, of_edges) = (of_graph?.item(element)?, of_nodes?, of_edges?);
    let directed = match element.attribute("edgedefault") {
        None => None,
        Some("directed") => Some(true),
        Some("undirected") => Some(false),
        Some(other) => return Err(element.error(Cause::expected("directed or undirected", other))),
    };
    const NESTED: &str = "nested graphs are not read: dissolve the groups";

    let mut graph = GraphNodes::new(root.xml.source, "GraphML");
    for node in element.children("node") {
        refuse_within(node, "graph", NESTED)?;
        graph.add(&required(node, "id")?, &of_nodes.item(node)?)?;
    }
    let mut graph = graph.finish(Ids::Own, &whole, directed, options)?;
    // NetworkX writes an edge's key among its parallels as the id, which names nothing.
    let ids = element
        .children("edge")
        .filter_map(|edge| edge.attribute("id"));
    let has_ids = ids.into_iter().all_unique();
    for edge in element.children("edge") {
        refuse_within(edge, "graph", NESTED)?;
        let mut item = of_edges.item(edge)?;
        let mut own = Item::default();
        let keys = [
            ("sourceport", "from_interface"),
            ("targetport", "to_interface"),
        ];
        for (name, key) in keys.into_iter().chain(has_ids.then_some(("id", "id"))) {
            if let Some(text) = edge.attribute(name) {
                own.push(Attribute::new(edge.xml.source, key, text, edge.at()))?;
            }
        }
        item.inherit(&own);
        let read =
            |text| truth(text).ok_or_else(|| edge.error(Cause::expected("true or false", text)));
        let directed = edge.attribute("directed").map(read).transpose()?;
        graph.add(
            [&required(edge, "source")?, &required(edge, "target")?],
            directed,
            &item,
        )?;
    }
    graph.finish()
}

fn refuse_within(element: Element, name: &'static str, cause: &str) -> Result<(), ReadError> {
    let found = element.children(name).next();
    found.map_or(Ok(()), |found| {
        Err(found.error(Cause::WrongKind(cause.into())))
    })
}

fn required<'a>(element: Element<'a>, name: &'static str) -> Result<Attribute<'a>, ReadError> {
    let text = element.required_attribute(name)?;
    Ok(Attribute::new(element.xml.source, name, text, element.at()))
}

/// The `<key>`s for one kind of element.
struct Keys<'a> {
    /// The name that each id stands for.
    names: HashMap<&'a str, &'a str>,
    defaults: Item<'a>,
}

impl<'a> Keys<'a> {
    fn new(root: Element<'a>, kind: &str) -> Result<Self, ReadError> {
        let (mut names, mut defaults) = (HashMap::new(), Item::default());
        for key in root.children("key") {
            let id = key.required_attribute("id")?;
            let name = key.attribute("attr.name").unwrap_or(id);
            // Writers give one id to a key of nodes and one of edges, or use a key for both.
            if key
                .attribute("for")
                .is_some_and(|of| of != kind && of != "all")
            {
                names.entry(id).or_insert(name);
                continue;
            }
            names.insert(id, name);
            if let Some(default) = key.find(&["default"])? {
                defaults.push(Attribute::new(
                    root.xml.source,
                    name,
                    default.text(),
                    default.at(),
                ))?;
            }
        }
        Ok(Self { names, defaults })
    }

    fn item(&self, element: Element<'a>) -> Result<Item<'a>, ReadError> {
        let (mut item, mut drawn) = (Item::new(element.at()), Item::default());
        for data in element.children("data") {
            let id = data.required_attribute("key")?;
            let attribute =
                |key, from: Element| Attribute::new(data.xml.source, key, from.text(), from.at());
            // Gremlin and others leave keys undeclared, and use their names as ids.
            item.push(attribute(self.names.get(id).copied().unwrap_or(id), data))?;
            // yEd keeps a node's label in its drawing.
            let inside = data.node.descendants().map(|node| Element { node, ..data });
            if let Some(label) = inside.into_iter().find(|inner| inner.is("NodeLabel")) {
                drawn.push(attribute("label", label))?;
            }
        }
        item.inherit(&drawn);
        item.inherit(&self.defaults);
        Ok(item)
    }
}

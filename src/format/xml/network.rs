//! SNDlib networks and demand matrices in XML.

use super::{Element, Xml, graphml};
use crate::format::draft::{Draft, DraftDemand, DraftLink};
use crate::format::source::Source;
use crate::format::units::TrafficUnit;
use crate::format::{ReadError, ReadOptions, foreign, native, number};

/// Reads a network in SNDlib's XML or in GraphML.
pub(in crate::format) fn read_either(
    source: &Source,
    options: &ReadOptions,
) -> Result<Draft, ReadError> {
    let xml = Xml::parse(source)?;
    match xml.root("graphml", "") {
        Ok(root) => graphml::read(root, options),
        Err(_) => read(&xml, "a network"),
    }
}

/// Reads a network or a demand matrix; `wanted` says which, for the error if it is neither.
pub(in crate::format) fn read(xml: &Xml, wanted: &str) -> Result<Draft, ReadError> {
    let root = xml.root("network", wanted)?;
    let has = |name| root.children(name).next().is_some();
    if !has("networkStructure") && !has("demands") && root.node.first_element_child().is_some() {
        const OTHER: &str = "XML that is neither SNDlib nor GraphML";
        let cause = match has("layer") {
            true => foreign::unread(&format!("a Net2Plan design, {OTHER}")),
            false => foreign::unread(OTHER),
        };
        return Err(root.error(cause));
    }
    let mut draft = Draft::new("SNDlib XML");
    if let Some(unit) = root.find(&["meta", "unit"])? {
        draft.capacity_unit = TrafficUnit::from_sndlib(&unit.text());
        draft.volume_unit = draft.capacity_unit;
    }
    if let Some(nodes) = root.find(&["networkStructure", "nodes"])? {
        let kind = nodes.attribute("coordinatesType");
        draft.pixels = kind.is_some_and(|kind| kind.eq_ignore_ascii_case("pixel"));
        nodes
            .children("node")
            .try_for_each(|element| node(element, &mut draft))?;
    }
    root.all(&["networkStructure", "links"], "link")?
        .try_for_each(|element| link(element, &mut draft))?;
    root.all(&["demands"], "demand")?
        .try_for_each(|element| demand(element, &mut draft))?;
    Ok(draft)
}

fn node(element: Element, draft: &mut Draft) -> Result<(), ReadError> {
    let position = match element.find(&["coordinates"])? {
        Some(point) => {
            let coordinate = |axis| point.required(axis)?.read(number::coordinate);
            Some((coordinate("x")?, coordinate("y")?))
        }
        None => None,
    };
    let declared = draft.declare(element.required_attribute("id")?, position, element.at());
    declared.map(drop).map_err(|cause| element.error(cause))
}

fn ends(element: Element, draft: &mut Draft) -> Result<[usize; 2], ReadError> {
    let mut end = |name| {
        let end = element.required(name)?;
        end.read(|node| draft.mention(node, end.at()))
    };
    Ok([end("source")?, end("target")?])
}

fn link(element: Element, draft: &mut Draft) -> Result<(), ReadError> {
    let capacity = |module: Element| module.required("capacity")?.read(number::decimal);
    let installed = element.find(&["preInstalledModule"])?.map(capacity);
    let first_module = element
        .all(&["additionalModules"], "addModule")?
        .next()
        .map(capacity);
    let link = DraftLink {
        at: element.at(),
        name: element.required_attribute("id")?.into(),
        ends: ends(element, draft)?,
        installed: installed.transpose()?.unwrap_or_default(),
        first_module: first_module.transpose()?.unwrap_or_default(),
        ..DraftLink::default()
    };
    draft.add_link(link).map_err(|cause| element.error(cause))
}

fn demand(element: Element, draft: &mut Draft) -> Result<(), ReadError> {
    let unit = element
        .value(&["routingUnit"], number::decimal)?
        .unwrap_or(1.into());
    let volume = |text: &str| number::volume(unit, number::decimal(text)?);
    let demand = DraftDemand {
        name: element.required_attribute("id")?.into(),
        ends: ends(element, draft)?,
        volume: element.required("demandValue")?.read(volume)?,
        max_hops: element
            .value(&["maxPathLength"], number::hop_limit)?
            .flatten(),
        ..DraftDemand::default()
    };
    if element
        .all(&["admissiblePaths"], "admissiblePath")?
        .next()
        .is_some()
    {
        draft.note(native::PATHS_IGNORED.into());
    }
    draft
        .add_demand(demand)
        .map_err(|cause| element.error(cause))
}

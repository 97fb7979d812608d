//! IS-IS: the topology that the fragments of LSPs give (ISO 10589, RFC 5305).

use std::collections::BTreeSet;

use super::database::Advertisement;
use super::system_ids::require_system_ids;
use super::topology::Topology;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, ReadError};
use crate::network::Protocol;

/// From the newest fragments of one level, sorted by vertex and part.
pub(super) fn topology(
    source: &Source,
    fragments: Vec<Advertisement>,
) -> Result<Topology, ReadError> {
    require_system_ids(source, &fragments)?;
    let (mut vertices, mut withdrawn) = (Vec::<Advertisement>::new(), BTreeSet::new());
    for mut fragment in fragments {
        let whole = vertices
            .last_mut()
            .filter(|last| last.vertex == fragment.vertex);
        match whole {
            // Routers ignore the other fragments while the first is purged.
            _ if fragment.withdrawn && fragment.part == 0 => {
                withdrawn.insert(fragment.vertex);
            }
            _ if fragment.withdrawn => {}
            Some(whole) => {
                whole.name = fragment.name.or(whole.name.take());
                whole.adjacencies.append(&mut fragment.adjacencies);
                whole.prefixes.append(&mut fragment.prefixes);
                whole.addresses.append(&mut fragment.addresses);
            }
            None if fragment.part == 0 => vertices.push(fragment),
            None => {
                withdrawn.insert(fragment.vertex);
            }
        }
    }
    let protocol = choose_metrics(source, &mut vertices)?;
    let notices =
        Vec::from_iter(heavy_loopback(&vertices).filter(|_| protocol == Protocol::IsisNarrow));
    vertices.sort_by(|a, b| (a.kind, a.label()).cmp(&(b.kind, b.label())));
    Ok(Topology {
        protocol,
        vertices,
        withdrawn,
        notices,
    })
}

/// Under narrow metrics, a loopback's metric counts toward the limit on the paths to it.
fn heavy_loopback(vertices: &[Advertisement]) -> Option<String> {
    let prefixes = vertices.iter().flat_map(|vertex| {
        // They are sorted, and an unnumbered link repeats a loopback with its own metric.
        let runs = vertex.prefixes.chunk_by(|a, b| a.0 == b.0);
        runs.map(|run| run[0])
            .filter(|(subnet, _)| subnet.length == 32)
    });
    let (subnet, metric) = prefixes.max_by_key(|&(_, metric)| metric)?;
    (metric > Protocol::PREFIX_METRIC).then(|| {
        format!("the prefix {subnet} has the metric {metric}: leave room for it with `--prefix-metric {metric}`")
    })
}

/// Keeps one style of metric. During a transition, routers advertise each link in both.
fn choose_metrics(source: &Source, vertices: &mut [Advertisement]) -> Result<Protocol, ReadError> {
    let only = |narrow| {
        vertices.iter().find(|vertex| {
            let links = &vertex.adjacencies;
            !links.is_empty() && links.iter().all(|link| link.narrow == narrow)
        })
    };
    let (only_narrow, only_wide) = (only(true), only(false));
    if let Some((narrow, wide)) = only_narrow.zip(only_wide) {
        let cause = format!(
            "`{}` advertises only narrow metrics and `{}` only wide ones, \
             so routers may disagree on the links: give all one metric style",
            excerpt(narrow.label()),
            excerpt(wide.label())
        );
        return Err(source.error(narrow.at, Cause::Ambiguous(cause)));
    }
    let reads_narrow = only_narrow.is_some();
    let links = vertices.iter().flat_map(|vertex| &vertex.adjacencies);
    let most = Protocol::IsisNarrow.constraints().max_weight;
    let fits =
        links.clone().any(|link| link.narrow) && links.clone().all(|link| link.metric <= most);
    for vertex in vertices {
        vertex
            .adjacencies
            .retain(|link| link.narrow == reads_narrow);
        vertex.prefixes.sort();
        vertex.prefixes.dedup();
    }
    Ok(if reads_narrow || fits {
        Protocol::IsisNarrow
    } else {
        Protocol::IsisWide
    })
}

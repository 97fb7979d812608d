//! The routers that split a destination's traffic, with their next hops and shares.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::document::{Column, Document};
use super::json::Object;
use crate::audit::Split;
use crate::network::{ArcId, Instance};

/// The most routers in a short report.
const ROWS: usize = 10;

#[derive(Serialize)]
struct NamedSplit<'a> {
    router: &'a str,
    destination: &'a str,
    next_hops: Vec<NextHop<'a>>,
}

#[derive(Serialize)]
struct NextHop<'a> {
    link: &'a str,
    to: &'a str,
    share: f64,
}

fn named<'a>(instance: &'a Instance, split: &Split) -> NamedSplit<'a> {
    let next_hop = |&arc: &ArcId| NextHop {
        link: &instance[instance[arc].link].name,
        to: &instance[instance[arc].to].name,
        share: 1.0 / split.next_hops.len() as f64,
    };
    NamedSplit {
        router: &instance[split.node].name,
        destination: &instance[split.target].name,
        next_hops: split.next_hops.iter().map(next_hop).collect(),
    }
}

pub(super) fn add(document: &mut Document, instance: &Instance, splits: &[Split], in_full: bool) {
    let most = if in_full { usize::MAX } else { ROWS };
    let rows = splits.iter().take(most).map(|split| {
        let split = named(instance, split);
        let hops = split.next_hops.iter();
        vec![
            split.router.into(),
            split.destination.into(),
            format!("1/{}", hops.len()),
            hops.map(|hop| format!("{} ({})", hop.to, hop.link))
                .join(", "),
        ]
    });
    let columns = ["Router", "Destination", "Share of each", "Next hops"].map(Column::text);
    let title = match splits.len() {
        all if all > most => format!("Where traffic splits (the first {most} of {all})"),
        _ => "Where traffic splits".into(),
    };
    document.table(&title, columns.to_vec(), rows.collect());
}

pub(super) fn write_json(
    json: &mut Object<impl Write>,
    instance: &Instance,
    splits: &[Split],
) -> io::Result<()> {
    json.list("splits", splits.iter().map(|split| named(instance, split)))
}

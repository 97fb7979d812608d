//! One self-contained page: markup, style, the report as JSON, and the scripts that draw it.
//!
//! The input's text appears only in the JSON, where `<` is escaped, and the scripts put it only
//! into text nodes.

mod failures;
pub(super) mod steps;
mod view;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::{self, Write};
use std::mem::discriminant;

use itertools::Itertools;
use serde_json::json;

use super::document::Document;
use super::json::Object;
use super::{Subject, verify};
use crate::audit::Violation;
use crate::network::Instance;
use crate::rollout::Plan;
use view::View;
pub(super) use view::views;

/// A browser gets slow beyond these. The page says when it shows only a part.
const MAX_DEMANDS: usize = 200_000;
const MAX_VIOLATIONS_OF_A_KIND: usize = 5_000;

const SCRIPTS: [&str; 9] = [
    include_str!("table.js"),
    include_str!("paths.js"),
    include_str!("layout.js"),
    include_str!("map.js"),
    include_str!("scenes.js"),
    include_str!("data.js"),
    include_str!("states.js"),
    include_str!("plot.js"),
    include_str!("page.js"),
];

/// `views` are those to switch between; the last is the reported one.
pub(super) fn write(
    out: &mut impl Write,
    subject: &Subject,
    document: &Document,
    views: &[View],
    violations: &[Violation],
    plan: Option<&Plan>,
) -> io::Result<()> {
    let instance = &subject.network.instance;
    let (markup, style) = (include_str!("page.html"), include_str!("page.css"));
    let styled = markup.replace("</head>", &format!("<style>\n{style}</style>\n</head>"));
    write!(
        out,
        "{styled}<script type=\"application/json\" id=\"data\">"
    )?;

    let mut data = Object::begin(out)?;
    data.field("name", subject.name)?;
    data.field("headline", &document.headline)?;
    data.list("blocks", &document.blocks)?;
    data.field("geographic", subject.network.geographic)?;
    write_instance(&mut data, instance)?;
    data.field("failures", failures::data(instance, views))?;
    data.field("rollout", plan.map(|plan| steps::data(instance, plan)))?;
    let views = views.iter().map(|view| {
        json!({"label": view.label, "weights": view.weights, "loads": view.loads, "split": view.split})
    });
    data.list("views", views)?;
    data.field("violation_count", violations.len())?;
    let mut seen = HashMap::new();
    let has_room = |violation: &&Violation| {
        let count = seen.entry(discriminant(*violation)).or_insert(0);
        *count += 1;
        *count <= MAX_VIOLATIONS_OF_A_KIND
    };
    let violations = violations.iter().filter(has_room).map(|violation| {
        let finding = verify::finding(instance, violation);
        let pair = finding.pair().map(|pair| &instance[pair]);
        let demand = pair.map(|pair| (&instance[pair.first_demand].name, pair.source, pair.target));
        let (kind, arc) = (finding.kind(), finding.arc());
        json!({"kind": kind, "message": finding.message, "demand": demand, "arc": arc})
    });
    data.list("violations", violations)?;
    data.end()?;

    let script = SCRIPTS.join("\n");
    writeln!(
        out,
        "</script>\n<script>\n\"use strict\";\n{script}</script>"
    )?;
    writeln!(out, "</body>\n</html>")
}

fn write_instance(data: &mut Object<impl Write>, instance: &Instance) -> io::Result<()> {
    let traffic = |scaled| instance.traffic(scaled).to_f64();
    let delay = |scaled| instance.delay(scaled).to_f64();
    data.field("has_delays", instance.has_delays())?;
    let finite = |&(x, y): &(f64, f64)| x.is_finite() && y.is_finite();
    let nodes = instance.nodes().iter();
    data.list(
        "nodes",
        nodes.map(|n| (&n.name, n.position.filter(finite), n.lan)),
    )?;
    let arcs = instance.arcs().iter().map(|arc| {
        let link = &instance[arc.link].name;
        (
            link,
            arc.from,
            arc.to,
            traffic(arc.capacity),
            delay(arc.delay),
            arc.members,
        )
    });
    data.list("arcs", arcs)?;
    data.field("demand_count", instance.demands().len())?;
    let largest = instance.demands().iter();
    let largest = largest.sorted_by_key(|demand| Reverse(demand.volume));
    let demands = largest.take(MAX_DEMANDS).map(|demand| {
        let pair = &instance[demand.pair];
        let matrix = (instance.matrix_count() > 1).then_some(demand.matrix + 1);
        let (volume, max_delay) = (traffic(demand.volume), demand.max_delay.map(delay));
        let (from, to) = (pair.source, pair.target);
        (
            &demand.name,
            from,
            to,
            volume,
            max_delay,
            demand.max_hops,
            matrix,
        )
    });
    data.list("demands", demands)
}

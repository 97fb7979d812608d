//! A conflict from the feasibility LP, as a combinatorial Benders cut (Codato and Fischetti 2006,
//! "Combinatorial Benders' cuts for mixed-integer linear programming"): a clause that forbids the
//! choices behind an infeasible subsystem.
//!
//! The conflict needs only that certain segments are shortest paths, whichever pair uses them. So
//! it is stated on the routes between the segments' own ends, and then excludes every routing that
//! contains these segments. Across a LAN, though, two paths can tie under all weights, which only a
//! demand must avoid. So there one row stays on its pair's own path.

use crate::branch_and_cut::layout::{Layout, Lit};
use crate::branch_and_cut::trail::Trail;
use crate::network::{NodeId, PairId};
use crate::proof::{DetourRow, Route};
use crate::realize::{Conflict, Detour};

/// The premises that hold for any pair. The conflict's paths are those of the pairs, in order.
pub(super) fn general(
    layout: &Layout,
    trail: &Trail,
    conflict: &Conflict,
) -> (Vec<Lit>, Vec<DetourRow>) {
    let (mut premises, mut detours) = (Vec::new(), Vec::new());
    let mut arcs = conflict.rows.iter().flat_map(|row| &row.alternative);
    let instance = layout.instance;
    let meets_lan = arcs.any(|&arc| instance.enters_lan(arc) || instance.leaves_lan(arc));
    for row in &conflict.rows {
        if meets_lan && detours.is_empty() {
            detours.push(on_its_pair(layout, row, &mut premises));
            continue;
        }
        let toward = |target: usize| {
            let first_arc =
                move |arc: usize| layout.lit(layout.route(layout.tail[arc], target), arc);
            row.segment.iter().map(move |arc| first_arc(arc.index()))
        };
        let (mut source, mut target) = layout.ends(layout.pair_route(PairId::new(row.path)));
        if let Some((first, last)) = row.segment.first().zip(row.segment.last())
            && toward(layout.head[last.index()]).all(|lit| trail.is_true(lit))
        {
            (source, target) = (layout.tail[first.index()], layout.head[last.index()]);
        }
        premises.extend(toward(target));
        detours.push(stated(row, [source, target].map(NodeId::new)));
    }
    (premises, detours)
}

/// The premises on the pairs' own arcs, which are the variables of the LP relaxation.
pub(super) fn on_pairs(layout: &Layout, conflict: &Conflict) -> (Vec<Lit>, Vec<DetourRow>) {
    let (mut premises, rows) = (Vec::new(), conflict.rows.iter());
    let detours = Vec::from_iter(rows.map(|row| on_its_pair(layout, row, &mut premises)));
    premises.sort_unstable();
    premises.dedup();
    (premises, detours)
}

fn on_its_pair(layout: &Layout, row: &Detour, premises: &mut Vec<Lit>) -> DetourRow {
    let route = layout.pair_route(PairId::new(row.path));
    premises.extend(row.segment.iter().map(|arc| layout.lit(route, arc.index())));
    stated(row, layout.end_ids(route))
}

/// The row for the proof, with the route under which its segment is known.
fn stated(row: &Detour, route: Route) -> DetourRow {
    DetourRow {
        multiplier: row.multiplier.to_string(),
        route,
        segment: row.segment.clone(),
        alternative: row.alternative.clone(),
    }
}

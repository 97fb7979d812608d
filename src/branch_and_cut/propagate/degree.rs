//! The degree rule: at each node a path either has no arc, or one arc in and one arc out that
//! join it to different neighbours. The source has no arc in, and the target none out.
//!
//! It is valid because weights are positive, so a shortest path visits no node twice.

use crate::branch_and_cut::layout::{Layout, Lit, elements};
use crate::branch_and_cut::trail::{Propagated, Reason, Trail};

/// A path that uses an arc visits its ends, and uses no other arc out of its tail or into its head.
pub(super) fn arc_used(layout: &Layout, trail: &mut Trail, by: Lit) -> Propagated {
    let (route, arc) = layout.split(by);
    for (node, side) in [
        (layout.tail[arc], &layout.leaving),
        (layout.head[arc], &layout.entering),
    ] {
        let reason = Reason::Degree {
            node: node as u8,
            by,
        };
        trail.assign(layout.visits(route, node), reason)?;
        for &(other, _) in side.arcs[node]
            .iter()
            .filter(|(other, _)| *other as usize != arc)
        {
            trail.assign(!layout.lit(route, other as usize), reason)?;
        }
    }
    Ok(())
}

/// A path that avoids a node uses none of its arcs.
#[inline]
pub(super) fn node_avoided(layout: &Layout, trail: &mut Trail, by: Lit) -> Propagated {
    let (route, element) = layout.split(by);
    let node = element - layout.arcs;
    let masks = layout
        .leaving
        .mask(node)
        .iter()
        .zip(layout.entering.mask(node));
    for (index, (leaving, entering)) in masks.enumerate() {
        for arc in elements(index, (leaving | entering) & !trail.word(route, index).1) {
            trail.assign(
                !layout.lit(route, arc),
                Reason::Degree {
                    node: node as u8,
                    by,
                },
            )?;
        }
    }
    Ok(())
}

/// An arc that is ruled out may leave its ends with one arc or none on that side.
#[inline]
pub(super) fn arc_unused(
    layout: &Layout,
    trail: &mut Trail,
    route: usize,
    arc: usize,
) -> Propagated {
    support(layout, trail, route, layout.tail[arc], true)?;
    support(layout, trail, route, layout.head[arc], false)
}

pub(super) fn node_visited(
    layout: &Layout,
    trail: &mut Trail,
    route: usize,
    node: usize,
) -> Propagated {
    support(layout, trail, route, node, true)?;
    support(layout, trail, route, node, false)
}

#[inline(always)]
fn support(
    layout: &Layout,
    trail: &mut Trail,
    route: usize,
    node: usize,
    leaving: bool,
) -> Propagated {
    let visits = layout.visits(route, node);
    if trail.is_false(visits) {
        return Ok(());
    }
    let (mut count, mut last) = (0, 0);
    for (index, mask) in layout.side(leaving).mask(node).iter().enumerate() {
        let open = mask & !trail.word(route, index).1;
        count += u32::from(open != 0) + u32::from(open & open.wrapping_sub(1) != 0);
        last = if open != 0 {
            index * 64 + open.trailing_zeros() as usize
        } else {
            last
        };
    }
    let (source, target) = layout.ends(route);
    if count > 1 || node == if leaving { target } else { source } {
        return Ok(());
    }
    let reason = Reason::Support {
        node: node as u8,
        leaving,
    };
    if count == 0 {
        return trail.assign(!visits, reason);
    }
    if trail.is_true(visits) {
        trail.assign(layout.lit(route, last), reason)?;
    }
    let neighbour = if leaving {
        layout.head[last]
    } else {
        layout.tail[last]
    };
    for &(back, end) in &layout.side(!leaving).arcs[node] {
        if end as usize == neighbour {
            trail.assign(!layout.lit(route, back as usize), reason)?;
        }
    }
    Ok(())
}

/// The premises of [`Reason::Support`].
pub(super) fn explain(
    layout: &Layout,
    trail: &Trail,
    (lit, position): (Lit, usize),
    (node, leaving): (usize, bool),
    out: &mut Vec<Lit>,
) {
    let route = layout.split(lit).0;
    let closed = layout.side(leaving).arcs[node]
        .iter()
        .map(|&(arc, _)| !layout.lit(route, arc as usize));
    out.extend(closed.filter(|&closed| trail.is_true_before(closed, position)));
    if lit.contains() {
        out.push(layout.visits(route, node));
    }
}

//! The subpath rule (Bellman's property): if the path from s to t visits v, it is the path from s
//! to v followed by the path from v to t, and these two share nothing but v.
//!
//! It is valid because a different path between the ends of a part, no longer than that part,
//! would make the whole path not the only shortest one.

use crate::branch_and_cut::layout::{Layout, Lit, elements, nodes};
use crate::branch_and_cut::trail::{Propagated, Reason, Trail};

/// A used arc is also the first arc from its tail to the target, and the last from the source to
/// its head.
pub(super) fn arc_used(layout: &Layout, trail: &mut Trail, by: Lit) -> Propagated {
    let (route, arc) = layout.split(by);
    let (source, target) = layout.ends(route);
    let (tail, head) = (layout.tail[arc], layout.head[arc]);
    trail.assign(
        layout.lit(layout.route(tail, target), arc),
        Reason::Hop {
            node: tail as u8,
            by,
        },
    )?;
    trail.assign(
        layout.lit(layout.route(source, head), arc),
        Reason::Hop {
            node: head as u8,
            by,
        },
    )
}

/// The converse: an arc that is not the first toward a target is on no path to it, and one that
/// is not the last from a source is on no path from it.
#[inline]
pub(super) fn arc_unused(layout: &Layout, trail: &mut Trail, by: Lit) -> Propagated {
    let (route, arc) = layout.split(by);
    let (source, target) = layout.ends(route);
    if layout.tail[arc] == source {
        let reason = Reason::Hop {
            node: source as u8,
            by,
        };
        for other in 0..layout.nodes {
            trail.assign(!layout.lit(layout.route(other, target), arc), reason)?;
        }
    }
    if layout.head[arc] == target {
        let reason = Reason::Hop {
            node: target as u8,
            by,
        };
        for other in 0..layout.nodes {
            trail.assign(!layout.lit(layout.route(source, other), arc), reason)?;
        }
    }
    Ok(())
}

/// Applies the rule wherever `route` is the whole path, its first part or its second part.
pub(super) fn route_changed(layout: &Layout, trail: &mut Trail, route: usize) -> Propagated {
    // A known number of words lets the compiler unroll the tests, where the search spends most.
    match layout.words {
        1 => apply_all(layout, trail, route, 1),
        2 => apply_all(layout, trail, route, 2),
        3 => apply_all(layout, trail, route, 3),
        4 => apply_all(layout, trail, route, 4),
        words => apply_all(layout, trail, route, words),
    }
}

#[inline(always)]
fn apply_all(layout: &Layout, trail: &mut Trail, route: usize, words: usize) -> Propagated {
    let (source, target) = layout.ends(route);
    let (mut as_whole, mut as_first, mut as_second) = (0u128, 0u128, 0u128);
    for other in (0..layout.nodes).rev() {
        let open =
            |from, via, to| u128::from(!trail.is_false(layout.visits(layout.route(from, to), via)));
        as_whole = as_whole << 1 | open(source, other, target);
        as_first = as_first << 1 | open(source, target, other);
        as_second = as_second << 1 | open(other, source, target);
    }
    let inner = |set: u128| nodes(set & !(1 << source | 1 << target));
    for via in inner(as_whole) {
        apply(layout, trail, [source, via, target], words)?;
    }
    for to in inner(as_first) {
        apply(layout, trail, [source, target, to], words)?;
    }
    for from in inner(as_second) {
        apply(layout, trail, [from, source, target], words)?;
    }
    Ok(())
}

/// One word of the three routes: what each is known to contain, and what is ruled out.
#[derive(Clone, Copy)]
struct Words([(u64, u64); 3]);

impl Words {
    /// The elements that cannot satisfy whole = first + second.
    #[inline(always)]
    fn broken(self) -> u64 {
        let [
            (whole_yes, whole_no),
            (first_yes, first_no),
            (second_yes, second_no),
        ] = self.0;
        (first_yes | second_yes) & whole_no
            | first_yes & second_yes
            | whole_yes & first_no & second_no
    }

    /// The elements of which whole = first + second says something new.
    #[inline(always)]
    fn pending(self) -> u64 {
        let [
            (whole_yes, whole_no),
            (first_yes, first_no),
            (second_yes, second_no),
        ] = self.0;
        (first_yes | second_yes) & !whole_yes
            | first_no & second_no & !whole_no
            | (whole_no | second_yes) & !first_no
            | (whole_no | first_yes) & !second_no
            | whole_yes & (second_no & !first_yes | first_no & !second_yes)
    }
}

#[inline(always)]
fn apply(
    layout: &Layout,
    trail: &mut Trail,
    [from, via, to]: [usize; 3],
    words: usize,
) -> Propagated {
    let routes = [
        layout.route(from, to),
        layout.route(from, via),
        layout.route(via, to),
    ];
    let (shared, visit) = (layout.arcs + via, layout.visits(routes[0], via));
    let known = trail.is_true(visit);
    for index in 0..words {
        let word = Words([
            trail.word(routes[0], index),
            trail.word(routes[1], index),
            trail.word(routes[2], index),
        ]);
        let others = !(u64::from(shared / 64 == index) << (shared % 64));
        if known && word.pending() & others != 0 {
            join(
                layout,
                trail,
                visit,
                routes,
                elements(index, word.pending() & others),
            )?;
        } else if !known && word.broken() & others != 0 {
            return refute(
                layout,
                trail,
                visit,
                routes,
                elements(index, word.broken() & others),
            );
        }
    }
    Ok(())
}

/// The visit is known: whole = first + second, element by element.
#[inline(never)]
fn join(
    layout: &Layout,
    trail: &mut Trail,
    visit: Lit,
    routes: [usize; 3],
    elements: impl Iterator<Item = usize>,
) -> Propagated {
    for element in elements {
        let (whole, first, second) = (
            layout.lit(routes[0], element),
            layout.lit(routes[1], element),
            layout.lit(routes[2], element),
        );
        let because = |a, b| Reason::Subpath([visit, a, b]);
        if trail.is_false(whole) {
            trail.assign(!first, because(!whole, Lit::NONE))?;
            trail.assign(!second, because(!whole, Lit::NONE))?;
            continue;
        }
        for (part, other) in [(first, second), (second, first)] {
            if trail.is_true(part) {
                trail.assign(whole, because(part, Lit::NONE))?;
                trail.assign(!other, because(part, Lit::NONE))?;
            } else if trail.is_false(part) && trail.is_false(other) {
                trail.assign(!whole, because(!part, !other))?;
            } else if trail.is_false(part) && trail.is_true(whole) {
                trail.assign(other, because(whole, !part))?;
            }
        }
    }
    Ok(())
}

/// Rules out the visit. Of the elements that contradict it, the one that was assigned first is the
/// reason, since that gives the most general clause.
#[inline(never)]
fn refute(
    layout: &Layout,
    trail: &mut Trail,
    visit: Lit,
    routes: [usize; 3],
    broken: impl Iterator<Item = usize>,
) -> Propagated {
    let witness = |element| {
        let (whole, first, second) = (
            layout.lit(routes[0], element),
            layout.lit(routes[1], element),
            layout.lit(routes[2], element),
        );
        match (trail.is_true(first), trail.is_true(second)) {
            (true, true) => [first, second, Lit::NONE],
            (true, false) => [first, !whole, Lit::NONE],
            (false, true) => [second, !whole, Lit::NONE],
            (false, false) => [whole, !first, !second],
        }
    };
    let latest = |witness: &[Lit; 3]| {
        witness
            .iter()
            .filter(|&&lit| lit != Lit::NONE)
            .map(|&lit| trail.position(lit))
            .max()
    };
    let earliest = broken.map(witness).min_by_key(latest);
    earliest.map_or(Ok(()), |witness| {
        trail.assign(!visit, Reason::Subpath(witness))
    })
}

/// The visit and a literal on the element, for the deduction of `lit` from `premises`.
pub(in crate::branch_and_cut) fn arguments(
    layout: &Layout,
    lit: Lit,
    premises: [Lit; 3],
) -> (Lit, Lit) {
    if layout.split(premises[0]).1 == layout.split(premises[1]).1 {
        (lit, premises[0])
    } else {
        (premises[0], lit)
    }
}

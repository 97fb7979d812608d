//! The problem as plain numbers, for a checker that has no reader of networks.

use std::fmt::Display;

use itertools::Itertools;

use crate::network::{ArcId, Constraints, Instance, Ties};

/// The problem that [`check`](super::check) would judge a certificate against, in the numbering and
/// the scaled integers of certificates. `docs/certificates.md` has the format.
pub fn write_numbers(instance: &Instance, constraints: &Constraints, flags: &[String]) -> String {
    let mut lines = vec!["uspr-numbers 1".to_owned()];
    lines.extend(flags.iter().map(|flag| format!("flag {flag}")));
    lines.extend(network(instance));
    lines.extend(limits(instance, constraints));
    lines.push("end\n".into());
    lines.join("\n")
}

fn network(instance: &Instance) -> Vec<String> {
    let mut lines = Vec::new();
    for node in instance.nodes() {
        let kind = if node.lan { "lan" } else { "node" };
        lines.push(format!("{kind} # {:?}", node.name));
    }
    for arc in instance.arcs() {
        let (from, to) = (arc.from.index(), arc.to.index());
        let reverse = or_dash(arc.reverse.map(ArcId::index));
        let (capacity, delay, name) = (arc.capacity, arc.delay, &instance[arc.link].name);
        lines.push(format!(
            "arc {from} {to} {capacity} {delay} {reverse} # {name:?}"
        ));
    }
    lines.push(format!("delay-rounding {}", instance.delay_rounding()));
    lines.push(format!("matrices {}", instance.matrix_count()));
    for (id, pair) in instance.pair_ids().zip(instance.pairs()) {
        let (source, target) = (pair.source.index(), pair.target.index());
        let (delay, hops) = (or_dash(pair.max_delay), or_dash(pair.max_hops));
        let volumes = instance.pair_volumes(id).iter();
        let volumes = volumes.map(|(m, volume)| format!(" {m} {volume}")).join("");
        lines.push(format!("demand {source} {target} {delay} {hops}{volumes}"));
    }
    lines
}

fn limits(instance: &Instance, constraints: &Constraints) -> Vec<String> {
    // No `..`: a new constraint must not be left out unnoticed.
    let Constraints {
        max_weight,
        max_path_weight,
        symmetric,
        fixed,
        current,
        max_changes,
        keep,
        ties,
        survive,
        max_intact,
        failure_stretch,
    } = constraints;
    let listed = |arcs: &[ArcId]| arcs.iter().map(|arc| arc.index()).join(" ");
    let single = [
        Some(format!("max-weight {max_weight}")),
        max_path_weight.map(|most| format!("max-path-weight {most}")),
        symmetric.then(|| "symmetric".into()),
        (current.as_ref()).map(|today| format!("current {}", today.as_slice().iter().join(" "))),
        (current.as_ref().and(*max_changes)).map(|most| format!("max-changes {most}")),
        (!keep.is_empty()).then(|| format!("keep {}", listed(keep))),
        match ties {
            Ties::Forbid => None,
            Ties::Split => Some("split".into()),
        },
        max_intact.map(|most| format!("max-intact {most}")),
        failure_stretch.map(|factor| format!("failure-stretch {factor}")),
    ];
    let pins = (fixed.iter()).map(|pin| format!("pin {} {}", pin.pair.index(), listed(&pin.arcs)));
    let failures = survive.iter().map(|one| {
        let reduced = one.reduced(instance).into_iter();
        let reduced = reduced
            .map(|(arc, left)| format!(" {} {left}", arc.index()))
            .join("");
        let word = if reduced.is_empty() { "" } else { " members" };
        format!("failure {}{word}{reduced}", listed(&one.arcs(instance)))
    });
    // With one path for each pair, a bundle that loses no member is a link like any other.
    let matters =
        *ties == Ties::Split || survive.iter().any(|one| !one.reduced(instance).is_empty());
    let bundles = instance
        .arc_ids()
        .filter(|&arc| matters && instance[arc].members > 1);
    let bundles = bundles.map(|arc| format!("bundle {} {}", arc.index(), instance[arc].members));
    let single = single.into_iter().flatten();
    single.chain(bundles).chain(pins).chain(failures).collect()
}

fn or_dash(value: Option<impl Display>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

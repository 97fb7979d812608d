//! Extends branch-and-cut with a family of valid inequalities and with a rule of one's own.
//!
//! It takes a network file as its argument, and has a small one as its default.

use std::error::Error;
use std::sync::Arc;

use uspr::format::{self, ReadOptions};
use uspr::{
    Cut, Instance, LazyConstraint, Literal, LpUse, Method, PairId, Point, Routing, Separator,
    Settings,
};

/// Two paths to one target that meet at a node leave it by the same arc. Every routing obeys
/// this, so the cuts only tighten the LP.
struct SameNextHop;

impl Separator for SameNextHop {
    fn name(&self) -> &str {
        "same-next-hop"
    }

    fn separate(&self, instance: &Instance, point: &Point) -> Vec<Cut> {
        let mut cuts = Vec::new();
        for one in instance.pairs() {
            let target = one.target;
            for other in instance.pairs().iter().filter(|pair| pair.target == target) {
                for arc in instance.arc_ids() {
                    let clause = [
                        !Literal::uses(one.source, target, arc),
                        !Literal::visits(other.source, target, instance[arc].from),
                        Literal::uses(other.source, target, arc),
                    ];
                    let holds: f64 = clause.iter().map(|&literal| point.value(literal)).sum();
                    if holds < 0.99 {
                        cuts.push(Cut::clause(clause));
                    }
                }
            }
        }
        cuts
    }
}

/// The paths of two pairs share no arc. This changes the problem, so every routing is tested.
struct Disjoint([PairId; 2]);

impl LazyConstraint for Disjoint {
    fn check(&self, instance: &Instance, routing: &Routing) -> Option<Cut> {
        let [one, other] = self.0.map(|pair| routing.path(pair));
        let &shared = one.iter().find(|arc| other.contains(arc))?;
        let avoids =
            |pair: PairId| !Literal::uses(instance[pair].source, instance[pair].target, shared);
        Some(Cut::clause(self.0.map(avoids)))
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/small/case-12.txt");
    let path = std::env::args().nth(1).unwrap_or(sample.into());
    let instance = format::read(path, &ReadOptions::default())?.instance;

    let mut settings = Settings::default();
    settings.method = Method::BranchAndCut;
    settings.lp = LpUse::Always;
    settings.separators.push(Arc::new(SameNextHop));
    let free = uspr::solve(&instance, &settings)?;

    let [first, _, third, ..] = instance.demands() else {
        return Err("the network needs three demands".into());
    };
    let pairs = [first.pair, third.pair];
    settings.lazy_constraints.push(Arc::new(Disjoint(pairs)));
    let disjoint = uspr::solve(&instance, &settings)?;

    for (label, outcome) in [("any paths", free), ("disjoint paths", disjoint)] {
        let congestion = outcome.solution.ok_or("no weights were found")?.congestion;
        let (status, cuts) = (outcome.status, outcome.statistics.cuts);
        println!("{label}: congestion {congestion}, {status:?}, cuts {cuts:?}");
    }
    Ok(())
}

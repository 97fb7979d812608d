//! A small network, and assertions on what the checker makes of a proof for it.

use uspr::audit::{Proved, Reason, Rejection, check};
use uspr::{ArcId, Constraints, Instance, InstanceBuilder, NodeId, PairId, PinnedPath, Ratio};
use uspr::{Scenario, Ties};

use crate::common::Verified;

pub struct Case {
    pub builder: InstanceBuilder,
    pub constraints: Constraints,
    links: usize,
}

/// Nodes 0 to 3 with the routes 0-1-3 (arcs 0, 2) and 0-2-3 (arcs 4, 6), and a rung 1-2 (arc 8). An
/// odd arc is the reverse of the one before it. Capacities are 10 and delays 1. Nodes 4 and 5 have no links.
pub fn diamond() -> Case {
    let mut builder = InstanceBuilder::new();
    for node in 0..6 {
        builder.node(&node.to_string());
    }
    let case = Case {
        builder,
        constraints: Constraints::default(),
        links: 0,
    };
    let links = [(0, 1), (1, 3), (0, 2), (2, 3), (1, 2)];
    links
        .into_iter()
        .fold(case, |case, (from, to)| case.link(from, to, 10, 1))
}

/// Volumes 6 from node 0 and 4 from node 1 to node 3. The optimum is 3/5.
pub fn loaded() -> Case {
    diamond().demand(0, 3, 6).demand(1, 3, 4)
}

impl Case {
    pub fn add_link(&mut self, from: usize, to: usize, capacity: u64) -> &mut uspr::LinkSpec {
        self.links += 1;
        self.builder.link(
            self.links.to_string(),
            NodeId::new(from),
            NodeId::new(to),
            capacity,
        )
    }

    pub fn link(mut self, from: usize, to: usize, capacity: u64, delay: u64) -> Self {
        self.add_link(from, to, capacity).delay(delay);
        self
    }

    pub fn one_way(mut self, from: usize, to: usize) -> Self {
        self.add_link(from, to, 10).one_way();
        self
    }

    pub fn add_demand(
        &mut self,
        source: usize,
        target: usize,
        volume: u64,
    ) -> &mut uspr::DemandSpec {
        self.builder
            .demand("D", NodeId::new(source), NodeId::new(target), volume)
    }

    pub fn demand(mut self, source: usize, target: usize, volume: u64) -> Self {
        self.add_demand(source, target, volume);
        self
    }

    pub fn bounded(mut self, source: usize, target: usize, delay: u64, hops: u32) -> Self {
        self.add_demand(source, target, 1)
            .max_delay(delay)
            .max_hops(hops);
        self
    }

    pub fn symmetric(mut self) -> Self {
        self.constraints.symmetric = true;
        self
    }

    pub fn with(mut self, set: impl Fn(&mut Constraints)) -> Self {
        set(&mut self.constraints);
        self
    }

    pub fn split(self) -> Self {
        self.with(|constraints| constraints.ties = Ties::Split)
    }

    pub fn surviving_links(mut self) -> Self {
        self.constraints.survive = Scenario::links(&self.instance());
        self
    }

    pub fn pinned(mut self, arcs: &[usize]) -> Self {
        let arcs = arcs.iter().copied().map(ArcId::new).collect();
        self.constraints
            .fixed
            .push(PinnedPath::new(PairId::new(0), arcs));
        self
    }

    pub fn instance(&self) -> Instance {
        self.builder.clone().build().unwrap()
    }

    pub fn read(&self, text: &[u8]) -> Result<Proved, Rejection> {
        let (instance, constraints) = (&self.instance(), &self.constraints);
        let verdict = check(instance, constraints, &[], text);
        if let Some(verified) = Verified::if_asked(instance, constraints) {
            verified.assert_agrees(text);
            if verdict.is_ok() {
                verified.assert_agrees_on_mutants(str::from_utf8(text).unwrap(), 40);
            }
        }
        verdict
    }

    /// Checks a claim. In `proof`, a comma separates lines.
    pub fn prove(&self, claim: &str, proof: &str) -> Result<Proved, Rejection> {
        let text = format!("uspr-certificate 1,claim {claim},proof,{proof},end,");
        self.read(text.replace(',', "\n").as_bytes())
    }

    #[track_caller]
    pub fn accepts(&self, proof: &str) -> &Self {
        assert_eq!(self.prove("bound 0", proof).err(), None);
        self
    }

    /// The proof's last line is the one at fault.
    #[track_caller]
    pub fn rejects(&self, proof: &str, reason: Reason) -> &Self {
        let rejection = self.prove("bound 0", proof).unwrap_err();
        assert_eq!(
            (rejection.line, rejection.reason),
            (3 + proof.split(',').count() as u64, reason)
        );
        self
    }

    /// The proof's last step fails: on its last literal, if it has any.
    #[track_caller]
    pub fn forged(&self, proof: &str) -> &Self {
        let step = proof.rsplit(',').next().unwrap();
        match step.contains(':') {
            true => self.rejects(
                proof,
                Reason::NotImplied(step.rsplit(' ').next().unwrap().into()),
            ),
            false => self.rejects(proof, Reason::NoContradiction),
        }
    }

    #[track_caller]
    pub fn refuses(&self, proof: &str, why: &'static str) -> &Self {
        self.rejects(proof, Reason::Refused(why))
    }

    #[track_caller]
    pub fn misreads(&self, proof: &str, expected: &'static str, found: &str) -> &Self {
        self.rejects(proof, Reason::Syntax(expected, format!("`{found}`")))
    }
}

pub fn ratio(text: &str) -> Ratio {
    text.parse().unwrap()
}

//! Small instances as plain data: how they are drawn, and what is smaller.

use fastrand::Rng;

use crate::network::{Constraints, Instance, InstanceBuilder, NodeId};

#[derive(Clone, Debug, PartialEq, Eq)]
struct Link {
    ends: [usize; 2],
    capacity: u64,
    delay: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Demand {
    ends: [usize; 2],
    volume: u64,
    max_delay: Option<u64>,
}

/// An instance and its one constraint. Its nodes are those that a link or demand names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Case {
    links: Vec<Link>,
    demands: Vec<Demand>,
    symmetric: bool,
}

type Shape = (Vec<[usize; 2]>, Vec<[usize; 2]>);

fn two_nodes(random: &mut Rng, nodes: usize) -> [usize; 2] {
    let first = random.usize(..nodes);
    [first, (first + random.usize(1..nodes)) % nodes]
}

/// A ring with chords, so that every demand has a choice.
fn mesh(random: &mut Rng) -> Shape {
    let nodes = random.usize(4..=6);
    let mut links = Vec::from_iter((0..nodes).map(|node| [node, (node + 1) % nodes]));
    links.extend((0..random.usize(1..=2)).map(|_| two_nodes(random, nodes)));
    let demands = (0..random.usize(4..=6)).map(|_| two_nodes(random, nodes));
    (links, demands.collect())
}

/// Two sources reach two targets over two hubs. Crosswise paths balance the load and form a tree to
/// each target, but no weights allow them: here the rows with M decide the optimum.
fn crossing(random: &mut Rng) -> Shape {
    let mut links = Vec::from_iter((0..4).flat_map(|end| [[end, 4], [end, 5]]));
    let mut demands = vec![[0, 2], [0, 3], [1, 2], [1, 3]];
    links.extend((random.u8(..3) == 0).then(|| two_nodes(random, 6)));
    demands.extend((random.u8(..3) == 0).then(|| two_nodes(random, 6)));
    (links, demands)
}

impl Case {
    pub fn draw(random: &mut Rng) -> Self {
        let (links, demands) = match random.u8(..3) {
            0 => crossing(random),
            _ => mesh(random),
        };
        // Numbers of like size leave many routings close to the best.
        let links = links.into_iter().map(|ends| Link {
            ends,
            capacity: random.u64(20..=30),
            delay: random.u64(1..=4),
        });
        let links = links.collect();
        let has_bounds = random.u8(..3) == 0;
        let demands = demands.into_iter().map(|ends| Demand {
            ends,
            volume: random.u64(8..=19),
            max_delay: (has_bounds && random.bool()).then(|| random.u64(4..=9)),
        });
        Self {
            links,
            demands: demands.collect(),
            symmetric: random.u8(..4) == 0,
        }
    }

    pub fn instance(&self) -> Instance {
        fn nodes(builder: &mut InstanceBuilder, ends: [usize; 2]) -> [NodeId; 2] {
            ends.map(|node| builder.node(&format!("N{node}")))
        }
        let mut builder = InstanceBuilder::new();
        for (index, link) in self.links.iter().enumerate() {
            let [from, to] = nodes(&mut builder, link.ends);
            let added = builder.link(format!("L{index}"), from, to, link.capacity);
            added.delay(link.delay);
        }
        for (index, demand) in self.demands.iter().enumerate() {
            let [from, to] = nodes(&mut builder, demand.ends);
            let added = builder.demand(format!("D{index}"), from, to, demand.volume);
            if let Some(bound) = demand.max_delay {
                added.max_delay(bound);
            }
        }
        builder.build().expect("a case is a valid instance")
    }

    pub fn constraints(&self) -> Constraints {
        Constraints {
            symmetric: self.symmetric,
            ..Constraints::default()
        }
    }

    /// The flags under which `uspr check` accepts its certificate.
    pub fn flags(&self) -> Vec<String> {
        Vec::from_iter(self.symmetric.then(|| "--symmetric".into()))
    }

    /// The cases that are one edit simpler, the largest edits first. No chain of them is endless.
    pub fn simpler(&self) -> Vec<Self> {
        let mut simpler = Vec::new();
        let mut edit = |change: &dyn Fn(&mut Self)| {
            let mut case = self.clone();
            change(&mut case);
            if case != *self && !case.links.is_empty() && !case.demands.is_empty() {
                simpler.push(case);
            }
        };
        for at in 0..self.demands.len() {
            edit(&|case| _ = case.demands.remove(at));
        }
        for at in 0..self.links.len() {
            edit(&|case| _ = case.links.remove(at));
        }
        edit(&|case| case.symmetric = false);
        for at in 0..self.demands.len() {
            edit(&|case| case.demands[at].max_delay = None);
        }
        edit(&|case| case.demands.iter_mut().for_each(|one| one.volume = 1));
        edit(&|case| case.links.iter_mut().for_each(|one| one.capacity = 1));
        edit(&|case| case.links.iter_mut().for_each(|one| one.delay = 1));
        simpler
    }
}

//! [`Case`] for quickcheck.

use quickcheck::{Arbitrary, Gen};

use super::case::{Case, DemandCase, LinkCase};

const LINK_EDITS: [fn(&mut LinkCase); 3] = [
    |link| link.delay = 0,
    |link| link.capacity = 10,
    |link| link.one_way = false,
];

const DEMAND_EDITS: [fn(&mut DemandCase); 5] = [
    |demand| demand.pinned = None,
    |demand| demand.max_delay = None,
    |demand| demand.max_hops = None,
    |demand| demand.matrix = 0,
    |demand| demand.volume = demand.volume.div_ceil(2),
];

impl Arbitrary for Case {
    fn arbitrary(random: &mut Gen) -> Self {
        // Quickcheck's own integers favour 0 and the extremes.
        let bytes: Vec<u8> = (0..=u8::MAX).collect();
        Self::draw(&mut || *random.choose(&bytes).unwrap())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let mut smaller = Vec::new();
        let mut edit = |change: &dyn Fn(&mut Self)| {
            let mut case = self.clone();
            change(&mut case);
            smaller.extend((case != *self).then_some(case));
        };
        for index in 0..self.demands.len() {
            edit(&|case| drop(case.demands.remove(index)));
        }
        for index in 0..self.links.len() {
            edit(&|case| case.remove_link(index));
        }
        for node in 0..self.nodes {
            edit(&|case| case.remove_unused_node(node));
        }
        edit(&|case| case.symmetric = false);
        for (index, change) in itertools::iproduct!(0..self.demands.len(), DEMAND_EDITS) {
            edit(&|case| change(&mut case.demands[index]));
        }
        for (index, change) in itertools::iproduct!(0..self.links.len(), LINK_EDITS) {
            edit(&|case| change(&mut case.links[index]));
        }
        Box::new(smaller.into_iter())
    }
}

impl Case {
    fn remove_link(&mut self, index: usize) {
        self.links.remove(index);
        for demand in &mut self.demands {
            demand.pinned.take_if(|links| links.contains(&index));
            for link in demand.pinned.iter_mut().flatten() {
                *link -= usize::from(*link > index);
            }
        }
    }

    fn remove_unused_node(&mut self, node: usize) {
        let of_links = self.links.iter_mut().flat_map(|link| &mut link.ends);
        let of_demands = self.demands.iter_mut().flat_map(|demand| &mut demand.ends);
        let ends: Vec<_> = of_links.chain(of_demands).collect();
        if ends.iter().all(|end| **end != node) {
            self.nodes -= 1;
            for end in ends {
                *end -= usize::from(*end > node);
            }
        }
    }
}

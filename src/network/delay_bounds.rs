//! Delay bounds that are laid on all demands of a finished instance.

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};

use super::scale::clamp;
use super::{Decimal, Instance, NumberError};

impl Instance {
    /// Lowers every demand's delay bound to `bound`, in the units of the input.
    pub(crate) fn bound_delay(&mut self, bound: Decimal) {
        let scaled = self.delay_scale.floor(bound);
        self.tighten(&vec![Some(scaled); self.pairs.len()]);
    }

    /// Lowers every demand's delay bound to `factor` times its least delay over arcs with capacity.
    /// A demand that has no such path gets no bound.
    pub(crate) fn bound_stretch(&mut self, factor: Decimal) -> Result<(), NumberError> {
        let mut reversed = DiGraph::<(), u64>::new();
        for _ in &self.nodes {
            reversed.add_node(());
        }
        let vertex = |node: super::NodeId| NodeIndex::new(node.index());
        for arc in self.arcs.iter().filter(|arc| arc.capacity > 0) {
            reversed.add_edge(vertex(arc.to), vertex(arc.from), arc.delay);
        }
        // Rounding takes less than a unit from each arc, and must not tighten the bound.
        let lost = u64::from(self.delay_scale.rounds) * self.nodes.len() as u64;
        let stretch = |&least: &u64| match factor.checked_mul((least + lost).into()) {
            Some(bound) => Ok(clamp(bound.floor_to(0))),
            None => Err(NumberError::OutOfRange(factor.to_string())),
        };
        let mut bounds = Vec::with_capacity(self.pairs.len());
        for pairs in self.pairs.chunk_by(|a, b| a.target == b.target) {
            let least = dijkstra(&reversed, vertex(pairs[0].target), None, |arc| {
                *arc.weight()
            });
            for pair in pairs {
                bounds.push(least.get(&vertex(pair.source)).map(stretch).transpose()?);
            }
        }
        self.tighten(&bounds);
        Ok(())
    }

    fn tighten(&mut self, by_pair: &[Option<u64>]) {
        let least = |old: Option<u64>, new| old.into_iter().chain(new).min();
        for (pair, &bound) in self.pairs.iter_mut().zip(by_pair) {
            pair.max_delay = least(pair.max_delay, bound);
        }
        for demand in &mut self.demands {
            demand.max_delay = least(demand.max_delay, by_pair[demand.pair.index()]);
        }
    }
}

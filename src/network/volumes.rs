//! The volume of each pair in each traffic matrix.

use super::{Instance, PairId};

impl Instance {
    /// The number of traffic matrices; at least 1. The congestion is the worst over them.
    #[inline]
    pub fn matrix_count(&self) -> usize {
        self.volumes.by_matrix.len()
    }

    /// The volume of each pair in one matrix, by [`PairId::index`].
    ///
    /// Where the matrices are sparse, the first call for each builds its list, which is then kept.
    #[inline]
    pub fn volumes(&self, matrix: usize) -> &[u64] {
        let volumes = &self.volumes;
        match volumes.table.get(matrix) {
            Some(row) => row,
            None => volumes.requested[matrix].get_or_init(|| volumes.row(matrix)),
        }
    }

    #[inline]
    pub(crate) fn volume(&self, matrix: usize, pair: PairId) -> u64 {
        match self.volumes.table.get(matrix) {
            Some(row) => row[pair.index()],
            None => self.listed_volume(matrix, pair),
        }
    }

    #[cold]
    fn listed_volume(&self, matrix: usize, pair: PairId) -> u64 {
        let own = self.pair_volumes(pair);
        let found = own.binary_search_by_key(&matrix, |entry| entry.0);
        found.map_or(0, |position| own[position].1)
    }

    /// The matrices in which a pair has a demand, in order, each with its volume. Never empty.
    #[inline]
    pub(crate) fn pair_volumes(&self, pair: PairId) -> &[(usize, u64)] {
        let starts = &self.volumes.starts;
        &self.volumes.by_pair[starts[pair.index()]..starts[pair.index() + 1]]
    }

    /// The pairs with a demand in a matrix, in order, each with its volume.
    #[inline]
    pub(crate) fn matrix_volumes(&self, matrix: usize) -> &[(PairId, u64)] {
        &self.volumes.by_matrix[matrix]
    }

    pub(crate) fn total_volume(&self, matrix: usize) -> u64 {
        self.matrix_volumes(matrix)
            .iter()
            .map(|entry| entry.1)
            .sum()
    }

    /// A pair's largest volume in any matrix.
    pub(crate) fn largest_volume(&self, pair: PairId) -> u64 {
        let volumes = self.pair_volumes(pair).iter();
        volumes.fold(0, |most, entry| most.max(entry.1))
    }

    /// How many volumes are held in full rows, zeros included.
    #[cfg(test)]
    pub(crate) fn tabulated_volumes(&self) -> usize {
        let requested = self.volumes.requested.iter().filter_map(|row| row.get());
        requested.chain(&self.volumes.table).map(Vec::len).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::InstanceBuilder;

    /// A star whose leaf `i` sends `i + 1` in matrix `i`, as two demands.
    fn star(leaves: u16) -> Instance {
        let mut network = InstanceBuilder::new();
        let hub = network.node("hub");
        for index in 0..leaves {
            let leaf = network.node(&index.to_string());
            network.link(index.to_string(), leaf, hub, 100);
            network.demand("A", leaf, hub, 1).matrix(index);
            (network.demand("B", leaf, hub, u64::from(index))).matrix(index);
        }
        network.build().unwrap()
    }

    #[test]
    fn every_view_gives_the_same_volumes_with_and_without_a_table() {
        for (leaves, tabulated) in [(3, 9), (30, 0)] {
            let instance = star(leaves);
            assert_eq!(instance.tabulated_volumes(), tabulated);
            for (own, pair) in instance.pair_ids().enumerate() {
                let volume = own as u64 + 1;
                assert_eq!(instance.pair_volumes(pair), [(own, volume)]);
                assert_eq!(instance.matrix_volumes(own), [(pair, volume)]);
                for matrix in 0..instance.matrix_count() {
                    let expected = if matrix == own { volume } else { 0 };
                    assert_eq!(instance.volume(matrix, pair), expected);
                    assert_eq!(instance.volumes(matrix)[own], expected);
                }
            }
            assert_eq!(instance, star(leaves));
        }
    }

    #[test]
    fn a_subnetwork_has_no_demand_for_a_volume_that_is_not_there() {
        let instance = star(30);
        let (nodes, arcs) = (instance.node_ids(), instance.arc_ids());
        let pairs = instance.pair_ids().map(|id| (id, instance[id].clone()));
        let part = instance.subnetwork(&Vec::from_iter(nodes), &Vec::from_iter(arcs), pairs);
        assert_eq!(part.demands().len(), 30);
        assert_eq!(part.volumes, instance.volumes);
        assert_eq!(part.tabulated_volumes() + instance.tabulated_volumes(), 0);
    }
}

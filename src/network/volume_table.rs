//! How the volumes are stored: in memory that follows the demands.

use std::sync::OnceLock;

use super::PairId;

/// A full table is kept if it has at most this many cells for each volume that is there.
const CELLS_PER_VOLUME: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Volumes {
    /// A matrix and a volume, sorted by pair and then by matrix, and where each pair's start.
    pub by_pair: Vec<(usize, u64)>,
    pub starts: Vec<usize>,
    /// Each list is sorted by pair.
    pub by_matrix: Vec<Vec<(PairId, u64)>>,
    /// By matrix, then by pair. Where that is mostly zeros it is empty, and a row that is asked
    /// for goes to `requested`.
    pub table: Vec<Vec<u64>>,
    pub requested: Vec<OnceLock<Vec<u64>>>,
}

impl PartialEq for Volumes {
    fn eq(&self, other: &Self) -> bool {
        self.by_matrix == other.by_matrix
    }
}

impl Volumes {
    /// Each of `demands` is a pair, a matrix and a volume. They come in the order of their pairs,
    /// and each pair has one.
    pub fn new(matrices: usize, demands: impl Iterator<Item = (PairId, usize, u64)>) -> Self {
        let mut by_matrix = vec![Vec::<(PairId, u64)>::new(); matrices];
        let mut starts = vec![0];
        for (pair, matrix, volume) in demands {
            starts.resize(pair.index() + 2, starts[starts.len() - 1]);
            match by_matrix[matrix].last_mut() {
                Some((last, sum)) if *last == pair => *sum += volume,
                _ => {
                    by_matrix[matrix].push((pair, volume));
                    starts[pair.index() + 1] += 1;
                }
            }
        }
        let pairs = starts.len() - 1;
        let (mut by_pair, mut next) = (vec![(0, 0); starts[pairs]], starts.clone());
        for (matrix, volumes) in by_matrix.iter().enumerate() {
            for &(pair, volume) in volumes {
                by_pair[next[pair.index()]] = (matrix, volume);
                next[pair.index()] += 1;
            }
        }
        let mut this = Self {
            by_pair,
            starts,
            by_matrix,
            ..Self::default()
        };
        if matrices.saturating_mul(pairs) <= CELLS_PER_VOLUME * this.by_pair.len() {
            this.table = (0..matrices).map(|matrix| this.row(matrix)).collect();
        } else {
            this.requested = vec![OnceLock::new(); matrices];
        }
        this
    }

    pub fn row(&self, matrix: usize) -> Vec<u64> {
        let mut row = vec![0; self.starts.len() - 1];
        for &(pair, volume) in &self.by_matrix[matrix] {
            row[pair.index()] = volume;
        }
        row
    }
}

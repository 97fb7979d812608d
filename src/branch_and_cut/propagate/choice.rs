//! The price rule for the volumes that may be divided among several pairs, in a part of a network.
//!
//! However such a volume is divided, each unit takes the path of one of the pairs, so it pays at
//! least the cheapest of them. In the flow it is a commodity of its own, whose columns are copies of
//! the pairs' columns.

use crate::bound::{AugmentedLagrangian, Column};
use crate::network::PairId;
use crate::presolve::Choice;

pub(super) struct Choices<'a> {
    pub all: &'a [Choice],
    /// The commodities of the flow are the pairs, then the choices.
    pairs: usize,
    /// By pair, the choices that may have a copy of one of its columns.
    borrowers: Vec<Vec<usize>>,
    /// The choices that have lost a column with a share.
    short: Vec<usize>,
}

impl<'a> Choices<'a> {
    pub fn new(all: &'a [Choice], pairs: usize) -> Self {
        Self {
            all,
            pairs,
            borrowers: vec![Vec::new(); if all.is_empty() { 0 } else { pairs }],
            short: (0..all.len()).collect(),
        }
    }

    /// The copies of the pair's columns, each with the volume that it carries.
    pub fn copies<'f>(
        &'f self,
        flow: &'f AugmentedLagrangian,
        pair: PairId,
    ) -> impl Iterator<Item = (&'f Column, f64)> {
        let borrowers = self.borrowers.get(pair.index()).into_iter().flatten();
        borrowers.flat_map(move |&choice| {
            let columns = flow.columns[self.pairs + choice].iter();
            let copies = columns.filter(move |column| column.origin == pair.index());
            copies.map(move |column| (column, column.share * self.all[choice].volume as f64))
        })
    }

    /// Removes the copies of the pair's columns that fail `keep`.
    pub fn retain(
        &mut self,
        flow: &mut AugmentedLagrangian,
        pair: PairId,
        keep: impl Fn(&Column) -> bool,
    ) {
        let Some(borrowers) = self.borrowers.get_mut(pair.index()) else {
            return;
        };
        flow.work += 40 * borrowers.len() as u64;
        borrowers.retain(|&choice| {
            let is_copy = |column: &Column| column.origin == pair.index();
            if flow.retain(self.pairs + choice, |column| {
                !is_copy(column) || keep(column)
            }) {
                self.short.push(choice);
            }
            flow.columns[self.pairs + choice].iter().any(is_copy)
        });
    }

    /// Gives the choices that are short of a column the cheapest under `prices`.
    pub fn repair(&mut self, flow: &mut AugmentedLagrangian, prices: &[u64]) {
        while let Some(choice) = self.short.pop() {
            let pairs = &self.all[choice].pairs;
            flow.work += 20 * pairs.len() as u64;
            let least = |pair: &&PairId| cheapest(&flow.columns[pair.index()], prices).map(|c| c.0);
            if let Some(&pair) = pairs.iter().min_by_key(least) {
                self.borrow(flow, choice, pair, prices);
            }
        }
    }

    /// What the choices pay, given each pair's cheapest path. Each cheaper path becomes a column.
    pub fn evaluate(
        &mut self,
        flow: &mut AugmentedLagrangian,
        prices: &[u64],
        costs: &[u64],
    ) -> i128 {
        let mut paid = 0;
        for (index, choice) in self.all.iter().enumerate() {
            let (cost, pair) = choice.cheapest(costs);
            paid += i128::from(choice.volume) * i128::from(cost);
            flow.work += 20 + 2 * choice.pairs.len() as u64;
            if cheapest(&flow.columns[self.pairs + index], prices)
                .is_none_or(|stored| cost < stored.0)
            {
                self.borrow(flow, index, pair, prices);
            }
        }
        paid
    }

    /// Copies the pair's cheapest column to a choice.
    fn borrow(
        &mut self,
        flow: &mut AugmentedLagrangian,
        choice: usize,
        pair: PairId,
        prices: &[u64],
    ) {
        let mut copy = flow.blank();
        let volume = self.all[choice].volume as f64;
        if let Some((_, column)) = cheapest(&flow.columns[pair.index()], prices) {
            copy.loads
                .extend(column.loads.iter().map(|&(row, _)| (row, volume)));
        }
        copy.origin = pair.index();
        flow.add(self.pairs + choice, copy);
        let borrowers = &mut self.borrowers[pair.index()];
        if !borrowers.contains(&choice) {
            borrowers.push(choice);
        }
    }
}

/// The column with the least price for each unit, and that price.
fn cheapest<'c>(columns: &'c [Column], prices: &[u64]) -> Option<(u64, &'c Column)> {
    let price = |column: &Column| {
        column
            .loads
            .iter()
            .map(|(row, _)| prices[row.index()])
            .sum()
    };
    (columns.iter().map(|column| (price(column), column))).min_by_key(|priced| priced.0)
}

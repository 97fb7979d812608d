//! A smooth stand-in for the congestion of one state.
//!
//! The energy is the Euclidean norm of the utilisations above a base, in units of the temperature.
//! A low base weighs many arcs, and a base just under the congestion only the busiest ones. Arcs that
//! stay busiest get a penalty, as in guided local search (Voudouris and Tsang, 1999).
//!
//! A cap on the congestion is a constraint, so what exceeds it is summed apart, as the overload.

use super::loads::{RowLoads, Unit};
use crate::network::{Ratio, RowId};

/// Costs are whole multiples of 1 / RESOLUTION², so that their running sum does not drift.
const RESOLUTION: f64 = 64.0;
const MAX_COST: f64 = (1u64 << 62) as f64;
/// Overloads are whole multiples of 1 / this, for the same reason.
const OVERLOAD_RESOLUTION: f64 = 1024.0;
/// A row that is over its cap has an overload of 1, and 1 more for each such share of the cap.
const OVERLOAD_SHARE: f64 = 0.02;

/// One load row.
#[derive(Clone, Copy, Default)]
struct Term {
    capacity: u64,
    /// Excess per unit of load.
    slope: f64,
    cost: i64,
    /// Added to the excess of an arc that keeps being too busy.
    penalty: f64,
    /// The most load in a routing that beats the record.
    allowed: i64,
    over_record: bool,
}

/// The cap on one row, and its overload.
#[derive(Clone, Copy)]
struct Cap {
    allowed: i64,
    overload: i64,
}

/// Sums over the rows, which add up over the states too.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    cost: i128,
    overload: i64,
    over_record: usize,
}

impl Totals {
    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            overload: self.overload.saturating_add(other.overload),
            over_record: self.over_record + other.over_record,
        }
    }

    #[inline]
    pub fn energy(self) -> f64 {
        let cost = i64::try_from(self.cost).map_or_else(|_| self.cost as f64, |cost| cost as f64);
        cost.sqrt() / RESOLUTION
    }

    /// 0 if all caps hold, and else at least 1.
    #[inline]
    pub fn overload(self) -> f64 {
        self.overload as f64 / OVERLOAD_RESOLUTION
    }

    /// Whether the loads beat the record, within the caps.
    pub fn beat_record(self) -> bool {
        self.over_record == 0 && self.overload == 0
    }

    /// What the rows are sampled by: their overload if there is any, and else their cost.
    pub(super) fn mass(self) -> f64 {
        match self.overload {
            0 => self.cost as f64,
            overload => overload as f64,
        }
    }
}

pub(super) struct Objective {
    unit: Unit,
    terms: Vec<Term>,
    /// Empty without a cap.
    caps: Vec<Cap>,
    offset: f64,
    pub totals: Totals,
}

impl Objective {
    /// An objective that is 0 everywhere, and a record that everything beats.
    pub fn new(
        capacities: impl Iterator<Item = u64> + Clone,
        unit: Unit,
        cap: Option<Ratio>,
    ) -> Self {
        let term = |capacity| Term {
            capacity,
            allowed: i64::MAX,
            ..Term::default()
        };
        let cap = |capacity| {
            Some(Cap {
                allowed: unit.limit(cap?, true, capacity),
                overload: 0,
            })
        };
        Self {
            unit,
            terms: capacities.clone().map(term).collect(),
            caps: capacities.map_while(cap).collect(),
            offset: 0.0,
            totals: Totals::default(),
        }
    }

    /// Sets the base and the temperature, both as utilisations.
    pub fn shape(&mut self, base: f64, temperature: f64, loads: &RowLoads) {
        let scale = RESOLUTION / temperature;
        self.offset = base * scale;
        for term in self.terms.iter_mut().filter(|term| term.capacity > 0) {
            term.slope = scale / term.capacity as f64 / self.unit.per_volume();
        }
        self.recompute(loads);
    }

    /// Adds `raise` temperatures to the rows whose utilisation is `level` or more, after the share
    /// `decay` of the older penalties has gone.
    pub fn penalise(&mut self, level: f64, raise: f64, decay: f64, loads: &RowLoads) {
        let (up, keep) = (raise * RESOLUTION, 1.0 - decay);
        let level = level * (1.0 - 1e-12) * self.unit.per_volume();
        for (term, &load) in self.terms.iter_mut().zip(&loads.values) {
            let busy = load > 0 && load as f64 >= level * term.capacity as f64;
            term.penalty = term.penalty * keep + if busy { up } else { 0.0 };
        }
        self.recompute(loads);
    }

    pub fn clear_penalties(&mut self) {
        self.terms.iter_mut().for_each(|term| term.penalty = 0.0);
    }

    /// Sets the congestion to beat.
    pub fn set_record(&mut self, record: Option<Ratio>, loads: &RowLoads) {
        for term in &mut self.terms {
            let limit = |record| self.unit.limit(record, false, term.capacity);
            term.allowed = record.map_or(i64::MAX, limit);
        }
        self.recompute(loads);
    }

    pub fn recompute(&mut self, loads: &RowLoads) {
        for (row, &load) in loads.values.iter().enumerate() {
            self.update(row, load);
        }
    }

    /// Catches up with the loads. Returns how many had changed.
    #[inline]
    pub fn follow(&mut self, loads: &mut RowLoads) -> u64 {
        let mut count = 0;
        loads.drain_changes(|row, load| {
            self.update(row, load);
            count += 1;
        });
        count
    }

    #[inline]
    fn update(&mut self, row: usize, load: i64) {
        let (term, totals) = (&mut self.terms[row], &mut self.totals);
        let excess = (load as f64 * term.slope + term.penalty - self.offset).max(0.0);
        let cost = (excess * excess).min(MAX_COST) as i64;
        totals.cost += i128::from(cost - std::mem::replace(&mut term.cost, cost));
        totals.over_record -= usize::from(term.over_record);
        term.over_record = load > term.allowed;
        totals.over_record += usize::from(term.over_record);
        if let Some(cap) = self.caps.get_mut(row) {
            let mut overload = 0;
            if load > cap.allowed {
                let shares = (load - cap.allowed) as f64 / (OVERLOAD_SHARE * cap.allowed as f64);
                overload = ((1.0 + shares.min(1e6)) * OVERLOAD_RESOLUTION) as i64;
            }
            totals.overload += overload - std::mem::replace(&mut cap.overload, overload);
        }
    }

    /// Each row with its part in [`Totals::mass`], where `all` are the totals over the states.
    pub fn masses(&self, all: Totals) -> impl Iterator<Item = (RowId, f64)> {
        let mass = move |(row, term): (usize, &Term)| {
            let mass = match all.overload {
                0 => term.cost,
                _ => self.caps.get(row).map_or(0, |cap| cap.overload),
            };
            (RowId::new(row), mass as f64)
        };
        self.terms.iter().enumerate().map(mass)
    }

    /// The highest utilisation, as exact as the [`Unit`] is.
    pub fn congestion(&self, loads: &RowLoads) -> Ratio {
        let mut worst = (0, 1);
        for (term, &load) in self.terms.iter().zip(&loads.values) {
            let higher = load as u128 * u128::from(worst.1)
                > u128::from(worst.0) * u128::from(term.capacity);
            if higher && term.capacity > 0 {
                worst = (load as u64, term.capacity);
            }
        }
        self.unit.utilisation(worst.0, worst.1)
    }
}

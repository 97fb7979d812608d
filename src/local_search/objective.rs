//! A smooth stand-in for the congestion.
//!
//! The energy is the Euclidean norm of the utilisations above a base, in units of the temperature.
//! A low base weighs many arcs, and a base just under the congestion only the busiest ones.

use super::trees::Loads;
use crate::network::{Instance, Ratio};

/// Costs are whole multiples of 1 / RESOLUTION², so that their running sum does not drift.
const RESOLUTION: f64 = 64.0;
const MAX_COST: f64 = (1u64 << 62) as f64;

/// One arc under one traffic matrix.
#[derive(Clone, Copy, Default)]
struct Term {
    capacity: u64,
    /// Excess per unit of load.
    slope: f64,
    cost: i64,
    /// Added to the excess of an arc that keeps being too busy.
    handicap: f64,
    /// The most load in a routing that beats the record.
    allowed: i64,
    overloaded: bool,
}

pub(super) struct Objective {
    terms: Vec<Term>,
    offset: f64,
    total: i128,
    overloaded: usize,
}

impl Objective {
    /// An objective that is 0 everywhere, and a record that everything beats.
    pub(super) fn new(instance: &Instance) -> Self {
        let arcs = (0..instance.matrix_count()).flat_map(|_| instance.arcs());
        let term = |capacity| Term {
            capacity,
            allowed: i64::MAX,
            ..Term::default()
        };
        Self {
            terms: arcs.map(|arc| term(arc.capacity)).collect(),
            offset: 0.0,
            total: 0,
            overloaded: 0,
        }
    }

    /// Sets the base and the temperature, both as utilisations.
    pub(super) fn shape(&mut self, base: f64, temperature: f64, loads: &Loads) {
        let scale = RESOLUTION / temperature;
        self.offset = base * scale;
        for term in self.terms.iter_mut().filter(|term| term.capacity > 0) {
            term.slope = scale / term.capacity as f64;
        }
        self.recompute(loads);
    }

    /// Makes the arcs whose utilisation is `level` or more look busier, and lets older handicaps
    /// fade. This drives the walk out of a local minimum, and toward the least maximum.
    pub(super) fn handicap(&mut self, level: f64, raise: f64, fade: f64, loads: &Loads) {
        let (up, keep) = (raise * RESOLUTION, 1.0 - fade);
        let level = level * (1.0 - 1e-12);
        for (term, &load) in self.terms.iter_mut().zip(&loads.values) {
            let busy = load > 0 && load as f64 >= level * term.capacity as f64;
            term.handicap = term.handicap * keep + if busy { up } else { 0.0 };
        }
        self.recompute(loads);
    }

    pub(super) fn lift_handicaps(&mut self) {
        self.terms.iter_mut().for_each(|term| term.handicap = 0.0);
    }

    /// Sets the congestion to beat.
    pub(super) fn set_record(&mut self, record: Option<Ratio>, loads: &Loads) {
        for term in &mut self.terms {
            term.allowed = record.map_or(i64::MAX, |record| limit(record, false, term.capacity));
        }
        self.recompute(loads);
    }

    pub(super) fn recompute(&mut self, loads: &Loads) {
        for (index, &load) in loads.values.iter().enumerate() {
            self.update(index, load);
        }
    }

    /// Catches up with the loads. Returns how many had changed.
    #[inline]
    pub(super) fn follow(&mut self, loads: &mut Loads) -> u64 {
        let mut count = 0;
        loads.drain_changes(|index, load| {
            self.update(index, load);
            count += 1;
        });
        count
    }

    #[inline]
    fn update(&mut self, index: usize, load: i64) {
        let term = &mut self.terms[index];
        let excess = (load as f64 * term.slope + term.handicap - self.offset).max(0.0);
        let cost = (excess * excess).min(MAX_COST) as i64;
        self.total += i128::from(cost - std::mem::replace(&mut term.cost, cost));
        self.overloaded -= usize::from(term.overloaded);
        term.overloaded = load > term.allowed;
        self.overloaded += usize::from(term.overloaded);
    }

    #[inline]
    pub(super) fn energy(&self) -> f64 {
        let total = i64::try_from(self.total).map_or_else(|_| self.total as f64, |t| t as f64);
        total.sqrt() / RESOLUTION
    }

    pub(super) fn beats_record(&self) -> bool {
        self.overloaded == 0
    }

    /// Fills `sample` with `count` load indices, each about as often as its share of the cost.
    pub(super) fn sample(&self, count: u32, rng: &mut fastrand::Rng, sample: &mut Vec<u32>) {
        let spacing = self.total as f64 / f64::from(count);
        let mut ahead = rng.f64() * spacing;
        for (index, term) in self.terms.iter().enumerate() {
            ahead -= term.cost as f64;
            while ahead < 0.0 {
                sample.push(index as u32);
                ahead += spacing;
            }
        }
        rng.shuffle(sample);
    }

    /// The exact congestion.
    pub(super) fn congestion(&self, loads: &Loads) -> Ratio {
        let mut worst = (0, 1);
        for (term, &load) in self.terms.iter().zip(&loads.values) {
            let higher = load as u128 * u128::from(worst.1)
                > u128::from(worst.0) * u128::from(term.capacity);
            if higher && term.capacity > 0 {
                worst = (load as u64, term.capacity);
            }
        }
        Ratio::new(worst.0, worst.1).unwrap_or(Ratio::ZERO)
    }
}

/// The most load that keeps an arc below `target`, or at it if that is `enough`. An arc without
/// capacity has no limit here: a path over it is a fault.
pub(super) fn limit(target: Ratio, enough: bool, capacity: u64) -> i64 {
    let reach = u128::from(target.numerator()) * u128::from(capacity);
    let reach = reach.saturating_sub(u128::from(!enough));
    let limit = (reach / u128::from(target.denominator())).try_into();
    limit.ok().filter(|_| capacity > 0).unwrap_or(i64::MAX)
}

//! The ways to run a round of annealing, and how they share the time.
//!
//! No one setting suits all networks: a few large demands need heat, and a cut that must be
//! balanced to the last unit needs a cold, wide objective. So each strategy keeps its own best
//! solution, and those whose solutions rank higher get more of the work.

use fastrand::Rng;

use super::round::{Aid, Cooling, Plan};
use super::start::Starts;
use crate::network::{Instance, Ratio, Weights};

/// Suits most networks.
const PLAIN: Cooling = Cooling {
    hot: 0.0055,
    cold: 0.0002,
    depth: 8.0,
    aid: Aid::Penalties {
        times: 1,
        raise: 4.0,
        decay: 0.01,
    },
};
/// For a few large demands.
const HOT: Cooling = Cooling {
    hot: 0.04,
    cold: 0.004,
    depth: 5.0,
    ..PLAIN
};
/// For optima that need long detours: penalties far above the temperature force the walk onto them.
const STRONG_PENALTIES: Cooling = Cooling {
    hot: 0.002,
    cold: 0.0001,
    depth: 60.0,
    aid: Aid::Penalties {
        times: 3,
        raise: 20.0,
        decay: 0.02,
    },
};
/// The same, on the busiest arcs alone.
const NARROW_PENALTIES: Cooling = Cooling {
    depth: 15.0,
    ..STRONG_PENALTIES
};
/// For a tight cut with many small demands.
const WIDE: Cooling = Cooling {
    hot: 0.002,
    cold: 0.0005,
    depth: 50.0,
    aid: Aid::Balance,
};
/// The same, but it keeps the other arcs well out of the way.
const WIDEST: Cooling = Cooling {
    hot: 0.0004,
    cold: 0.0001,
    depth: 1000.0,
    aid: Aid::Balance,
};

/// The coolings of each [`Pace`], and those that polish.
const IN_SHORT_ROUNDS: [Cooling; 3] = [PLAIN, HOT, WIDEST];
const IN_LONG_ROUNDS: [Cooling; 2] = [STRONG_PENALTIES, WIDE];
const IN_RESTARTS: [Cooling; 2] = [NARROW_PENALTIES, STRONG_PENALTIES];
const POLISHING: [Cooling; 4] = [PLAIN, HOT, WIDE, WIDEST];

/// The share of work of the k-th best strategy is proportional to k to minus this power.
const SELECTIVITY: f64 = 1.5;

/// Where fresh starts match the best of all, resuming adds nothing and a better basin is what is
/// missing. Restarts then get this many times the work.
const RESTART_FAVOUR: f64 = 8.0;
/// The length that a restart grows to, in shortest rounds.
const LONGEST_RESTART: f64 = 20.0;

/// The share of a strategy's rounds that start from its best weights.
const RESUMING_SHARE: f64 = 0.45;
/// The share of the other rounds that start from the prices, once those are known.
const PRICED_SHARE: f64 = 0.6;

/// How a strategy divides its work into rounds.
#[derive(Clone, Copy, PartialEq)]
enum Pace {
    /// Many short ones.
    Short,
    /// Few long ones.
    Long,
    /// Rounds of middle length, each from fresh weights.
    Restarting,
}

pub(super) struct Strategy {
    /// Without one, it polishes the best solution of all, with any cooling.
    cooling: Option<Cooling>,
    pub(super) symmetric: bool,
    pace: Pace,
    pub(super) best: Option<(Weights, Ratio)>,
    spent: f64,
}

pub(super) struct Schedule {
    pub(super) strategies: Vec<Strategy>,
}

impl Schedule {
    /// `symmetries` lists whether to tie the two directions of each link: one way or both.
    pub(super) fn new(symmetries: &[bool]) -> Self {
        let strategy = |cooling, symmetric, pace| Strategy {
            cooling,
            symmetric,
            pace,
            best: None,
            spent: 0.0,
        };
        let mut strategies = Vec::new();
        let paces = [
            (Pace::Short, &IN_SHORT_ROUNDS[..]),
            (Pace::Long, &IN_LONG_ROUNDS),
            (Pace::Restarting, &IN_RESTARTS),
        ];
        for (pace, coolings) in paces {
            for &symmetric in symmetries {
                let with = |&cooling| strategy(Some(cooling), symmetric, pace);
                strategies.extend(coolings.iter().map(with));
            }
        }
        strategies.insert(1, strategy(None, symmetries[0], Pace::Long));
        Self { strategies }
    }

    /// The cooling for a strategy's next round, up to twice as hot or cold as its own. Polishing
    /// often takes that of the strategy with the best solution.
    fn cooling(&self, index: usize, rng: &mut Rng) -> Cooling {
        let results = self.strategies.iter();
        let results = results.filter_map(|strategy| strategy.cooling.zip(strategy.best.as_ref()));
        let leading = results
            .min_by_key(|(_, best)| best.1)
            .map(|(cooling, _)| cooling);
        let cooling = (self.strategies[index].cooling)
            .or(leading.filter(|_| rng.bool()))
            .unwrap_or_else(|| POLISHING[rng.usize(..POLISHING.len())]);
        let heat = libm::exp2(2.0 * rng.f64() - 1.0);
        Cooling {
            hot: cooling.hot * heat,
            cold: cooling.cold * heat,
            ..cooling
        }
    }

    /// The round of a strategy, and the value that it must beat. `best` is the best of all.
    pub(super) fn plan(
        &mut self,
        index: usize,
        best: &(Weights, Ratio),
        prices: &[f64],
        starts: Starts,
        rng: &mut Rng,
    ) -> (Plan, Option<Ratio>) {
        let first = self.strategies.iter().all(|strategy| strategy.spent == 0.0);
        let strategy = &mut self.strategies[index];
        let length = match strategy.pace {
            Pace::Short => libm::pow(1.0 + strategy.spent, 0.35),
            Pace::Long => 1.0 + strategy.spent * 0.5,
            Pace::Restarting => (1.0 + strategy.spent * 0.25).min(LONGEST_RESTART),
        };
        strategy.spent += length;
        let strategy = &self.strategies[index];
        let own = match strategy.cooling {
            Some(_) => strategy.best.as_ref(),
            None => Some(best),
        };
        let resumes = first
            || strategy.cooling.is_none()
            || (strategy.pace != Pace::Restarting && rng.f64() < RESUMING_SHARE);
        let resumed = own.filter(|_| resumes);
        let start = match resumed {
            Some((weights, _)) => starts.resumed(weights.as_slice(), rng),
            None if !prices.is_empty() && rng.f64() < PRICED_SHARE => starts.priced(prices, rng),
            None => starts.fresh(rng.u32(..4), rng),
        };
        let plan = Plan {
            start,
            cooling: self.cooling(index, rng),
            length,
            reweights: first || (resumed.is_none() && rng.bool()),
        };
        (plan, own.map(|own| own.1))
    }

    /// The strategy whose turn it is.
    pub(super) fn next(&self) -> usize {
        let value = |strategy: &Strategy| strategy.best.as_ref().map(|best| best.1);
        let best = self.strategies.iter().filter_map(value).min();
        let overdue = |strategy: &Strategy| {
            let own = value(strategy);
            let values = self
                .strategies
                .iter()
                .filter(|other| other.cooling.is_some());
            let values = values.filter_map(value);
            let ahead = values.filter(|&other| own.is_none_or(|own| other < own));
            let rank = strategy.cooling.map_or(2, |_| 1 + ahead.count());
            let favoured = strategy.pace == Pace::Restarting && own == best;
            let favour = if favoured { RESTART_FAVOUR } else { 1.0 };
            strategy.spent * libm::pow(rank as f64, SELECTIVITY) / favour
        };
        let turns = self.strategies.iter().map(overdue).enumerate();
        let (index, _) = turns.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        index
    }
}

/// Whether the network and its traffic are nearly the same in both directions. Symmetric weights
/// then balance both directions of a cut at once.
pub(super) fn is_mirrored(instance: &Instance) -> bool {
    let mut arcs = instance.arcs().iter();
    let paired =
        arcs.all(|arc| (arc.reverse).is_some_and(|back| instance[back].capacity == arc.capacity));
    paired
        && (0..instance.matrix_count()).all(|matrix| {
            let unmatched = instance
                .matrix_volumes(matrix)
                .iter()
                .map(|&(pair, volume)| {
                    let back = instance.find_pair(instance[pair].target, instance[pair].source);
                    volume.saturating_sub(back.map_or(0, |back| instance.volume(matrix, back)))
                });
            unmatched.sum::<u64>() <= instance.total_volume(matrix) / 20
        })
}

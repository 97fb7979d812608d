//! The ways to run a round of annealing, and how they share the time.
//!
//! No one setting suits all networks: a few large demands need heat, and a cut that must be
//! balanced to the last unit needs a cold, wide objective. So each strategy keeps its own best
//! solution, and those whose solutions rank higher get more of the work.

use fastrand::Rng;

use super::round::{Aid, Cooling};
use crate::network::{Instance, Ratio, Weights};

/// Suits most networks.
const PLAIN: Cooling = Cooling {
    hot: 0.0055,
    cold: 0.0002,
    depth: 8.0,
    aid: Aid::Handicap {
        raise: 4.0,
        fade: 0.01,
    },
};
/// For a few large demands.
const HOT: Cooling = Cooling {
    hot: 0.04,
    cold: 0.004,
    depth: 5.0,
    ..PLAIN
};
/// For many arcs that are all tight: lasting handicaps do the work of the heat.
const STUBBORN: Cooling = Cooling {
    hot: 0.003,
    cold: 0.0001,
    depth: 6.5,
    aid: Aid::Handicap {
        raise: 8.0,
        fade: 0.004,
    },
};
/// For restarts: strong, brief handicaps find the floor of a basin quickly.
const RESTLESS: Cooling = Cooling {
    hot: 0.002,
    cold: 0.0005,
    depth: 8.0,
    aid: Aid::Handicap {
        raise: 8.0,
        fade: 0.06,
    },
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

/// The coolings that run in many short rounds, and those that run in few long ones.
const HASTY: [Cooling; 4] = [PLAIN, HOT, WIDE, WIDEST];
const PATIENT: [Cooling; 3] = [PLAIN, STUBBORN, WIDE];

/// The share of work of the k-th best strategy is proportional to k to minus this power.
const SELECTIVITY: f64 = 1.5;

/// Where fresh starts match the best of all, resuming adds nothing and a better basin is what is
/// missing. Restarts then get this many times the work.
const RESTART_FAVOUR: f64 = 8.0;
/// The length that a restart grows to, in shortest rounds.
const LONGEST_RESTART: f64 = 20.0;

/// How a strategy divides its work into rounds.
#[derive(Clone, Copy, PartialEq)]
enum Pace {
    /// Many short ones.
    Hasty,
    /// Few long ones.
    Patient,
    /// Rounds of middle length, each from fresh weights.
    Restarting,
}

pub(super) struct Strategy {
    /// Without one, it polishes the best solution of all, with any cooling.
    pub(super) cooling: Option<Cooling>,
    pub(super) symmetric: bool,
    pace: Pace,
    pub(super) best: Option<(Weights, Ratio)>,
    spent: f64,
}

impl Strategy {
    pub(super) fn may_resume(&self) -> bool {
        self.pace != Pace::Restarting
    }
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
            (Pace::Hasty, &HASTY[..]),
            (Pace::Patient, &PATIENT),
            (Pace::Restarting, &[RESTLESS]),
        ];
        for (pace, coolings) in paces {
            for &symmetric in symmetries {
                let with = |&cooling| strategy(Some(cooling), symmetric, pace);
                strategies.extend(coolings.iter().map(with));
            }
        }
        strategies.insert(1, strategy(None, symmetries[0], Pace::Patient));
        Self { strategies }
    }

    /// The cooling for a strategy's next round, up to twice as hot or cold as its own. Polishing
    /// often takes that of the strategy with the best solution.
    pub(super) fn cooling(&self, index: usize, rng: &mut Rng) -> Cooling {
        let results = self.strategies.iter();
        let results = results.filter_map(|strategy| strategy.cooling.zip(strategy.best.as_ref()));
        let leading = results
            .min_by_key(|(_, best)| best.1)
            .map(|(cooling, _)| cooling);
        let cooling = (self.strategies[index].cooling)
            .or(leading.filter(|_| rng.bool()))
            .unwrap_or_else(|| HASTY[rng.usize(..HASTY.len())]);
        let heat = libm::exp2(2.0 * rng.f64() - 1.0);
        Cooling {
            hot: cooling.hot * heat,
            cold: cooling.cold * heat,
            ..cooling
        }
    }

    /// The strategy whose turn it is, and the length of its round in shortest rounds.
    pub(super) fn next(&mut self) -> (usize, f64) {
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
        let strategy = &mut self.strategies[index];
        let length = match strategy.pace {
            Pace::Hasty => libm::pow(1.0 + strategy.spent, 0.35),
            Pace::Patient => 1.0 + strategy.spent * 0.5,
            Pace::Restarting => (1.0 + strategy.spent * 0.25).min(LONGEST_RESTART),
        };
        strategy.spent += length;
        (index, length)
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
            let volumes = instance.volumes(matrix);
            let unmatched = instance.pairs().iter().zip(volumes).map(|(pair, volume)| {
                let back = instance.find_pair(pair.target, pair.source);
                volume.saturating_sub(back.map_or(0, |back| volumes[back.index()]))
            });
            unmatched.sum::<u64>() <= volumes.iter().sum::<u64>() / 20
        })
}

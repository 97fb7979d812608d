//! Which search gets how much of a thread's next turn.
//!
//! Work is counted in units of about a nanosecond and never timed, so a run on one thread repeats
//! exactly. Amounts that grow with the network are in *runs*: the work of shortest paths between
//! all pairs.

use crate::solve::Method;

/// The first turn, in runs. It is short since most small networks close in the first few, and each
/// later one is half as long again.
const FIRST_TURN_RUNS: u64 = 4;
/// Turns grow up to this, unless the first is longer, so that threads soon see each other's finds.
const LONGEST_TURN: u64 = 50_000_000;
/// The *opening* lasts this many runs. It is for a first incumbent and the first prices.
const OPENING_RUNS: u64 = 100;
/// A tree that has improved nothing gets 1/n of its turn after n times this work,
const TREE_TRIAL: u64 = 1_000_000_000;
/// with n no greater than this.
const MAX_TREE_DIVISOR: u64 = 5;
/// For this much work, the threads after the first mostly prove: most proofs end in that time.
const PROVING: u64 = 2_000_000_000;
/// Their weight search then gets a turn divided by this.
const PROVING_DIVISOR: u64 = 6;
/// Probes and parts run while the gap is at least this wide. Below it, they are no easier than the tree.
const WIDE_GAP: f64 = 0.002;
/// Probes only matter to a run that will not close, so they start after this much work.
const FIRST_PROBE: u64 = 500_000_000;
/// They get the tree's effort divided by this.
const PROBE_DIVISOR: u64 = 2;
/// Trees on parts of the network start after this much work.
const FIRST_PART: u64 = 100_000_000;
/// They get this many turns' worth, and 1/n of that after n times this much work without a gain,
const PART_TURNS: u64 = 2;
const PART_TRIAL: u64 = 300_000_000;
/// with n no greater than this.
const MAX_PART_DIVISOR: u64 = 10;
/// Once no proof can close the gap, the weight search ends after the lesser of this work and these
/// runs,
const PATIENCE: u64 = 1_500_000_000;
const PATIENCE_RUNS: u64 = 20_000;
/// or after this many runs for each arc where even a good bound is seldom reached,
const LOOSE_PATIENCE_RUNS_PER_ARC: u64 = 2_000;
/// plus this many times the work that its last success took.
const PATIENCE_PER_SUCCESS: u64 = 4;

/// What does not change for a thread.
#[derive(Clone, Copy, Debug)]
pub(super) struct Role {
    pub method: Method,
    pub is_first: bool,
    pub has_tree: bool,
    /// One thread runs the Lagrangian bound and the probes.
    pub keeps_bounds: bool,
    /// Whether it may search parts of the network, which needs no tree on the whole.
    pub has_parts: bool,
    /// The work of one run, and the numbers of nodes and arcs, of the instance that is searched.
    pub run: u64,
    pub nodes: u64,
    pub arcs: u64,
    /// Whether the bound is that of a splittable flow or of a single state.
    pub has_loose_bound: bool,
}

/// What a thread sees before its turn.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Situation {
    /// No proof can raise the bound further, as when it has reached a routing without valid weights.
    pub capped: bool,
    /// Whether a tree or a probe has improved the congestion or the bound.
    pub tree_has_helped: bool,
    /// Whether the thread's Lagrangian prices are still far from their optimum.
    pub prices_unsettled: bool,
    /// The gap as a share of the incumbent's congestion; 0 without one.
    pub gap: f64,
    /// The work that the thread's trees on parts have done since they last narrowed the gap much.
    pub parts_idle: u64,
}

/// The effort of each search that takes part in a turn, in the order in which they run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Turn {
    pub weight_search: Option<u64>,
    pub lagrangian: Option<u64>,
    pub tree: Option<u64>,
    pub probe: Option<u64>,
    pub parts: Option<u64>,
    /// A tree that looks for valid weights among the routings above a capped bound.
    pub above_cap: Option<u64>,
}

pub(super) struct Schedule {
    role: Role,
    /// The length of the next turn, and the sum of the earlier ones.
    length: u64,
    spent: u64,
}

impl Schedule {
    pub fn new(role: Role) -> Self {
        Self {
            role,
            length: FIRST_TURN_RUNS * role.run,
            spent: 0,
        }
    }

    pub fn next_turn(&mut self, situation: Situation) -> Turn {
        let Self {
            role,
            length,
            spent,
        } = *self;
        self.spent += length;
        self.length = (length + length / 2).min(LONGEST_TURN.max(FIRST_TURN_RUNS * role.run));

        let opening = spent < OPENING_RUNS * role.run;
        // On a large network the first prices take seconds, and another thread looks for weights.
        let prices_first =
            situation.prices_unsettled && opening && !role.has_tree && !role.is_first;
        let tree_alone =
            role.method == Method::BranchAndCut && role.has_tree && !opening && !situation.capped;
        // Setting up a tree costs about a run for each node, and many searches end sooner.
        let tree_is_due = role.has_tree && !situation.capped && spent >= role.run * role.nodes;
        let divisor = match role.method {
            Method::Auto if !situation.tree_has_helped => {
                (spent / TREE_TRIAL).clamp(1, MAX_TREE_DIVISOR)
            }
            _ => 1,
        };
        let tree = tree_is_due.then_some(length / divisor);
        let proves = tree_is_due && !role.is_first && spent < PROVING;
        let search = length / if proves { PROVING_DIVISOR } else { 1 };
        let is_wide = situation.gap >= WIDE_GAP;
        let probes = role.keeps_bounds && spent > FIRST_PROBE && is_wide;
        let parts = role.has_parts && !situation.capped && spent > FIRST_PART && is_wide;
        let part_divisor = (situation.parts_idle / PART_TRIAL).clamp(1, MAX_PART_DIVISOR);
        Turn {
            parts: parts.then_some(PART_TURNS * length / part_divisor),
            weight_search: (!prices_first && !tree_alone).then_some(search),
            lagrangian: role.keeps_bounds.then_some(length),
            tree,
            probe: tree.filter(|_| probes).map(|tree| tree / PROBE_DIVISOR),
            above_cap: (situation.capped && role.has_tree && role.is_first).then_some(length),
        }
    }

    /// The work after which the weight search gives up under a capped bound, if its last success
    /// came after `last_success`.
    pub fn patience(&self, last_success: u64) -> u64 {
        let Role { run, arcs, .. } = self.role;
        let least = match self.role.has_loose_bound {
            true => (LOOSE_PATIENCE_RUNS_PER_ARC * arcs).saturating_mul(run),
            false => PATIENCE.min(PATIENCE_RUNS * run),
        };
        least.saturating_add(PATIENCE_PER_SUCCESS * last_success)
    }

    /// The sum of the lengths of the turns so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALONE: Role = Role {
        method: Method::Auto,
        is_first: true,
        has_tree: true,
        keeps_bounds: true,
        has_parts: true,
        run: 1000,
        nodes: 10,
        arcs: 30,
        has_loose_bound: false,
    };
    const OPEN: Situation = Situation {
        capped: false,
        tree_has_helped: false,
        prices_unsettled: false,
        gap: 0.0,
        parts_idle: 0,
    };

    /// A turn of length 600.
    fn turn(role: Role, spent: u64, situation: Situation) -> Turn {
        Schedule {
            role,
            length: 600,
            spent,
        }
        .next_turn(situation)
    }

    #[test]
    fn turns_grow_by_half_up_to_a_limit_and_the_tree_joins_late() {
        let mut schedule = Schedule::new(ALONE);
        let turns = [(); 40].map(|()| schedule.next_turn(OPEN));
        let efforts = turns.map(|turn| (turn.weight_search.unwrap(), turn.tree));
        assert_eq!(
            efforts[..3],
            [(4000, None), (6000, None), (9000, Some(9000))]
        );
        assert_eq!(efforts[39].0, LONGEST_TURN);
    }

    #[test]
    fn a_tree_that_has_not_helped_gives_way_unless_it_was_asked_for() {
        let helped = Situation {
            tree_has_helped: true,
            ..OPEN
        };
        let asked = Role {
            method: Method::BranchAndCut,
            ..ALONE
        };
        assert_eq!(turn(ALONE, 3 * TREE_TRIAL, OPEN).tree, Some(200));
        assert_eq!(turn(ALONE, 99 * TREE_TRIAL, OPEN).tree, Some(120));
        assert_eq!(turn(ALONE, 3 * TREE_TRIAL, helped).tree, Some(600));
        let late = turn(asked, 3 * TREE_TRIAL, OPEN);
        assert_eq!((late.weight_search, late.tree), (None, Some(600)));
        assert_eq!(turn(asked, 0, OPEN).weight_search, Some(600));
    }

    #[test]
    fn at_first_the_second_thread_proves_while_the_first_improves() {
        let second = Role {
            is_first: false,
            ..ALONE
        };
        assert_eq!(turn(second, 0, OPEN).weight_search, Some(600));
        assert_eq!(turn(second, PROVING - 1, OPEN).weight_search, Some(100));
        assert_eq!(turn(ALONE, PROVING - 1, OPEN).weight_search, Some(600));
        assert_eq!(turn(second, PROVING, OPEN).weight_search, Some(600));
    }

    #[test]
    fn probes_start_late_on_one_thread_and_need_a_wide_gap() {
        let other = Role {
            keeps_bounds: false,
            ..ALONE
        };
        let wide = Situation {
            gap: WIDE_GAP,
            ..OPEN
        };
        assert_eq!(turn(ALONE, FIRST_PROBE, wide).probe, None);
        assert_eq!(turn(ALONE, FIRST_PROBE + 1, wide).probe, Some(300));
        assert_eq!(turn(ALONE, FIRST_PROBE + 1, OPEN).probe, None);
        assert_eq!(turn(other, FIRST_PROBE + 1, wide).probe, None);
    }

    #[test]
    fn parts_need_a_wide_gap_and_get_their_share_by_what_they_gain() {
        let wide = |parts_idle| Situation {
            gap: WIDE_GAP,
            parts_idle,
            ..OPEN
        };
        let parts = |spent, situation| turn(ALONE, spent, situation).parts;
        assert_eq!(parts(FIRST_PART, wide(0)), None);
        assert_eq!(parts(FIRST_PART + 1, OPEN), None);
        assert_eq!(parts(FIRST_PART + 1, wide(0)), Some(1200));
        assert_eq!(parts(FIRST_PART + 1, wide(4 * PART_TRIAL)), Some(300));
        assert_eq!(parts(FIRST_PART + 1, wide(99 * PART_TRIAL)), Some(120));
    }

    #[test]
    fn a_capped_bound_ends_the_proofs() {
        let capped = turn(
            ALONE,
            TREE_TRIAL,
            Situation {
                capped: true,
                ..OPEN
            },
        );
        assert_eq!((capped.tree, capped.probe), (None, None));
        assert_eq!(
            (capped.weight_search, capped.above_cap),
            (Some(600), Some(600))
        );
    }

    #[test]
    fn without_a_tree_the_second_thread_settles_the_prices_first() {
        let first = Role {
            has_tree: false,
            ..ALONE
        };
        let second = Role {
            is_first: false,
            ..first
        };
        let unsettled = Situation {
            prices_unsettled: true,
            ..OPEN
        };
        let prices_only = Turn {
            lagrangian: Some(600),
            ..Turn::default()
        };
        assert_eq!(turn(second, 0, unsettled), prices_only);
        assert_eq!(turn(second, 0, OPEN).weight_search, Some(600));
        assert_eq!(turn(first, 0, unsettled).weight_search, Some(600));
    }
}

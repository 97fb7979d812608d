//! One round of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

use super::start::Starts;
use super::walk::Walk;
use crate::network::Ratio;

/// The shortest round, in computations of all shortest paths.
const SHORTEST_ROUND: f64 = 72.0;
/// The number of temperatures in a round.
const STAGES: u32 = 48;
/// How often all weights follow the loads before the cooling starts, and the first rate.
const REWEIGHTINGS: u32 = 24;
const FIRST_RATE: f64 = 0.4;
/// The share of the steps that only shift the potential of a node.
const POTENTIAL_SHARE: f64 = 0.06;
/// Subset sums are tried up to this factor above the best congestion.
const WORTH_BALANCING: f64 = 1.02;
/// They mostly aim at the goal itself once the best congestion is within this factor of it.
const GOAL_IN_SIGHT: f64 = 1.002;

/// What a round does about the busiest arcs, after as many steps as there are arcs.
#[derive(Clone, Copy)]
pub(super) enum Aid {
    None,
    /// Guided local search: adds `raise` temperatures to their load, of which the share `decay` goes
    /// each time. It does so `times` as often.
    Penalties {
        times: usize,
        raise: f64,
        decay: f64,
    },
    /// Fills them by subset sums, for up to half of the work.
    Balance,
}

/// How a round cools. Temperatures are shares of the best congestion.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub(super) hot: f64,
    pub(super) cold: f64,
    /// How far under the best congestion the objective starts to count, in temperatures.
    pub(super) depth: f64,
    pub(super) aid: Aid,
}

/// What a round is to do.
pub(super) struct Plan {
    pub start: Vec<u32>,
    pub cooling: Cooling,
    /// In shortest rounds.
    pub length: f64,
    /// Whether all weights follow the loads a few times before the cooling starts.
    pub reweights: bool,
}

/// What is next after a piece of a round.
pub(super) enum Next {
    Continue,
    /// The walk must go to these weights first.
    Jump(Vec<u32>),
    End,
}

/// The state of a round. Its deadlines are amounts of work.
pub(super) struct Round {
    cooling: Cooling,
    reweightings: u32,
    stage: u32,
    stage_work: u64,
    stage_end: u64,
    steps_to_aid: usize,
    next_balancing: u64,
}

impl Round {
    pub(super) fn new(cooling: Cooling, length: f64, rebuild_work: u64, reweights: bool) -> Self {
        let work = SHORTEST_ROUND * length * rebuild_work as f64;
        Self {
            cooling,
            reweightings: if reweights { REWEIGHTINGS } else { 0 },
            stage: 0,
            stage_work: (work / f64::from(STAGES)) as u64,
            stage_end: 0,
            steps_to_aid: 0,
            next_balancing: 0,
        }
    }

    /// Does the next small piece of work. `best` is the least congestion known.
    pub(super) fn advance(
        &mut self,
        walk: &mut Walk,
        starts: Starts,
        best: Ratio,
        goal: Ratio,
    ) -> Next {
        let has_time = walk.evaluator.work() < self.stage_end;
        if self.stage > 0 && has_time {
            self.step(walk, best, goal);
        } else if walk.faults > 0 && has_time {
            // Mending the faults between two reweightings gives answers along the way.
            walk.step();
        } else if self.stage == 0
            && self.reweightings > 0
            && 2 * walk.faults <= walk.arcs() as usize
        {
            // Reweighting is blind to bounds and pins, so it ends while they can still be mended.
            let rate = FIRST_RATE * f64::from(self.reweightings) / f64::from(REWEIGHTINGS);
            self.reweightings -= 1;
            let Walk { evaluator, rng, .. } = walk;
            self.stage_end = evaluator.work() + 3 * evaluator.rebuild_work() / 2;
            return Next::Jump(starts.reweighted(evaluator, rate, rng));
        } else if self.stage < STAGES {
            self.cool(walk, best.to_f64());
        } else {
            return Next::End;
        }
        Next::Continue
    }

    fn cool(&mut self, walk: &mut Walk, best: f64) {
        let Cooling { hot, cold, .. } = self.cooling;
        let progress = f64::from(self.stage) / f64::from(STAGES - 1);
        let cooled = libm::pow(cold / hot, progress);
        if walk.lowers_changes() {
            walk.change_cost = 1.0 / (hot * cooled);
        } else {
            let temperature = best * hot * cooled;
            let base = (best - self.cooling.depth * temperature).max(0.0);
            walk.evaluator.shape(base, temperature);
        }
        walk.measure_scale();
        walk.evaluator.charge_rows(8);
        self.stage += 1;
        self.stage_end = walk.evaluator.work().saturating_add(self.stage_work);
    }

    fn step(&mut self, walk: &mut Walk, best: Ratio, goal: Ratio) {
        if self.steps_to_aid == 0 {
            self.steps_to_aid = walk.arcs() as usize;
            walk.evaluator.charge_rows(8);
            return match self.cooling.aid {
                Aid::None => {}
                Aid::Penalties {
                    times,
                    raise,
                    decay,
                } => {
                    self.steps_to_aid = self.steps_to_aid.div_ceil(times);
                    walk.evaluator.penalise(best.to_f64(), raise, decay);
                }
                Aid::Balance => self.balance(walk, best, goal),
            };
        }
        self.steps_to_aid -= 1;
        if walk.rng.f64() < POTENTIAL_SHARE {
            walk.shift_potential();
        } else {
            walk.step();
            walk.adapt_fault_cost();
        }
    }

    fn balance(&mut self, walk: &mut Walk, best: Ratio, goal: Ratio) {
        let before = walk.evaluator.work();
        if before < self.next_balancing || walk.faults > 0 {
            return;
        }
        let reached = walk.evaluator.congestion();
        if reached.to_f64() < best.to_f64() * WORTH_BALANCING {
            let at_goal = best.to_f64() < goal.to_f64() * GOAL_IN_SIGHT && walk.rng.u8(..4) > 0;
            walk.balance(if at_goal { goal } else { best }, at_goal);
            self.next_balancing = 2 * walk.evaluator.work() - before;
        }
    }
}

//! The bounds, pins and sources of one state, by cell.
//!
//! Every cell with a fault is on a list of suspects, so counting the faults is cheap when there
//! are few.

use bitvec::vec::BitVec;

use super::cell::{FAR, Label, NO_ARC, filled};
use crate::network::{ArcId, Constraints, Instance, NodeId, PairId};
use crate::stop::Meter;

/// An arc without capacity counts as this many hops, more than any demand may take.
const BARRED: u64 = 1 << 32;

const UNLIMITED: Label = Label {
    delay: u64::MAX,
    hops: u64::MAX,
};

pub(crate) struct Rules {
    /// No weights are valid: pins contradict each other, or a demand has no path.
    pub contradictory: bool,
    /// The cells where a demand starts. One that a failure cuts off starts nowhere.
    pub(super) is_source: BitVec,
    /// Some pair has no volume, so a cell without flow may still be on a demand's path.
    pub(super) has_idle_pairs: bool,
    max_distance: i64,
    /// This and the next three are empty unless some path is restricted.
    arcs: Vec<Label>,
    pub(super) labels: Vec<Label>,
    limits: Vec<Label>,
    pins: Vec<u32>,
    pub(super) suspects: Vec<u32>,
    pub(super) is_suspect: BitVec,
    /// The cells with a fault, as of the last count.
    pub faulty: Vec<u32>,
}

impl Rules {
    /// The rules for the paths to `targets`, in the intact network or with the arcs `down`.
    pub(super) fn new(
        instance: &Instance,
        constraints: &Constraints,
        targets: &[NodeId],
        down: Option<&[ArcId]>,
        meter: &mut Meter,
    ) -> Option<Self> {
        let cells = instance.nodes().len() * targets.len();
        let restricted = Self::restrict_paths(instance, constraints, down.is_none());
        let watched = if restricted { cells } else { 0 };
        let arcs = instance.arc_ids().filter(|_| restricted);
        let arcs = arcs.map(|arc| Label {
            delay: instance[arc].delay,
            hops: match instance[arc].capacity {
                0 => BARRED,
                _ => instance.hops(arc).into(),
            },
        });
        let max_distance = constraints.max_path_weight.unwrap_or(u64::MAX);
        let mut rules = Self {
            contradictory: false,
            is_source: BitVec::repeat(false, cells),
            has_idle_pairs: false,
            max_distance: max_distance.min(FAR as u64) as i64,
            arcs: arcs.collect(),
            labels: filled(Label::default(), watched, meter)?,
            limits: filled(UNLIMITED, watched, meter)?,
            pins: filled(NO_ARC, watched, meter)?,
            suspects: Vec::new(),
            is_suspect: BitVec::repeat(false, cells),
            faulty: Vec::new(),
        };
        rules.add_sources(instance, constraints, targets, down, meter)?;
        if down.is_none() {
            rules.add_pins(instance, constraints, targets);
        }
        Some(rules)
    }

    /// Whether some path has a bound, a pin or an arc to avoid, so that each cell needs a label.
    pub(super) fn restrict_paths(
        instance: &Instance,
        constraints: &Constraints,
        is_intact: bool,
    ) -> bool {
        let bounded = match is_intact {
            false => constraints.failure_stretch.is_some(),
            true => {
                !constraints.fixed.is_empty()
                    || (instance.pairs().iter())
                        .any(|pair| pair.max_delay.is_some() || pair.max_hops.is_some())
            }
        };
        bounded || instance.arcs().iter().any(|arc| arc.capacity == 0)
    }

    fn add_sources(
        &mut self,
        instance: &Instance,
        constraints: &Constraints,
        targets: &[NodeId],
        down: Option<&[ArcId]>,
        meter: &mut Meter,
    ) -> Option<()> {
        for (tree, &target) in targets.iter().enumerate() {
            meter.spend(down.map_or(0, |_| instance.search_steps()))?;
            let least = down.map(|down| instance.least_costs(target, down, |arc| arc.delay));
            for index in instance.pairs_to(target) {
                let pair = &instance.pairs()[index];
                let (delay, hops) = match least.as_ref().map(|least| least[pair.source.index()]) {
                    None => (pair.max_delay, pair.max_hops),
                    Some(None) => continue,
                    Some(Some(least)) => {
                        let stretch = constraints.failure_stretch;
                        (stretch.and_then(|by| instance.stretched(least, by)), None)
                    }
                };
                let cell = pair.source.index() * targets.len() + tree;
                self.is_source.set(cell, true);
                self.has_idle_pairs |= instance.largest_volume(PairId::new(index)) == 0;
                if let Some(limit) = self.limits.get_mut(cell) {
                    limit.delay = delay.unwrap_or(u64::MAX);
                    limit.hops = hops.map_or(BARRED - 1, u64::from);
                }
            }
        }
        Some(())
    }

    fn add_pins(&mut self, instance: &Instance, constraints: &Constraints, targets: &[NodeId]) {
        for pinned in &constraints.fixed {
            let pair = &instance[pinned.pair];
            if !instance.is_path(pair.source, pair.target, &pinned.arcs) {
                self.contradictory = true;
                continue;
            }
            let tree = targets.partition_point(|&other| other < pair.target);
            for &arc in &pinned.arcs {
                let pin = &mut self.pins[instance[arc].from.index() * targets.len() + tree];
                let before = std::mem::replace(pin, arc.index() as u32);
                self.contradictory |= before != NO_ARC && before != *pin;
            }
        }
    }

    /// Replaces the pins, in a network of this many arcs.
    pub(super) fn set_pins(&mut self, pins: Vec<u32>, arcs: usize) {
        self.arcs.resize(arcs, Label::default());
        self.labels.resize(pins.len(), Label::default());
        self.limits.resize(pins.len(), UNLIMITED);
        self.pins = pins;
    }

    /// Whether any path has a bound, a pin or an arc to avoid.
    #[inline]
    pub(super) fn watch_paths(&self) -> bool {
        !self.labels.is_empty()
    }

    /// The label of the path over `arc` and on from `parent`.
    #[inline]
    pub(super) fn label_over(&self, arc: u32, parent: usize) -> Label {
        let (first, rest) = (self.arcs[arc as usize], self.labels[parent]);
        Label {
            delay: first.delay + rest.delay,
            hops: first.hops + rest.hops,
        }
    }

    /// Records that `cell` goes over `arc` to `parent`. Returns its label before that.
    #[inline]
    pub(super) fn label(&mut self, cell: usize, arc: u32, parent: usize) -> Label {
        if !self.watch_paths() {
            return Label::default();
        }
        let label = self.label_over(arc, parent);
        std::mem::replace(&mut self.labels[cell], label)
    }

    /// The arc that a pinned path prescribes for the cell.
    pub fn pin(&self, cell: usize) -> Option<u32> {
        self.pins.get(cell).copied().filter(|&arc| arc != NO_ARC)
    }

    /// Whether the cell's path, which starts with `next`, breaks a bound or a pin.
    #[inline]
    pub(super) fn breaks(&self, cell: usize, next: u32) -> bool {
        self.labels.get(cell).is_some_and(|label| {
            let limit = self.limits[cell];
            label.delay > limit.delay
                || label.hops > limit.hops
                || self.pin(cell).is_some_and(|pin| pin != next)
        })
    }

    pub fn limits_path_weight(&self) -> bool {
        self.max_distance < FAR
    }

    /// Whether the weights on a demand's path sum to too much.
    #[inline]
    pub fn too_heavy(&self, cell: usize, distance: i64) -> bool {
        distance > self.max_distance && self.is_source[cell]
    }

    pub(super) fn suspect(&mut self, cell: usize) {
        if !self.is_suspect.replace(cell, true) {
            self.suspects.push(cell as u32);
        }
    }

    pub(super) fn clear_suspects(&mut self) {
        self.suspects.clear();
        self.is_suspect.fill(false);
    }
}

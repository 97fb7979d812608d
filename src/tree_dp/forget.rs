//! Forget nodes: every way to route the commodities over the arcs of the vertex that leaves.
//!
//! The commodities choose their arcs one after the other. A choice is dropped as soon as it
//! overloads an arc or breaks Bellman's principle with an earlier one.

use std::ops::Range;

use super::budget::{Exhausted, Meter};
use super::contract::{Visit, edge_of, edges, traces};
use super::plan::Move;
use super::problem::Utilisation;
use super::program::Pass;
use super::table::{Entry, Row, Table};
use crate::network::ArcId;

/// A move of one commodity, and the trace that it leads to.
struct Choice<'a> {
    step: &'a Move,
    trace: Range<usize>,
}

impl Choice<'_> {
    fn arcs(&self) -> impl Iterator<Item = ArcId> + use<> {
        self.step.arcs.into_iter().flatten()
    }

    fn is_idle(&self) -> bool {
        self.step.arcs == [None; 2]
    }
}

/// The choices of all commodities in one row of the child's table.
#[derive(Default)]
struct Menu<'a> {
    choices: Vec<Choice<'a>>,
    /// By commodity, where its choices end.
    ends: Vec<usize>,
    visits: Vec<Visit>,
}

impl Menu<'_> {
    fn trace(&self, choice: usize) -> &[Visit] {
        &self.visits[self.choices[choice].trace.clone()]
    }
}

/// The volumes chosen so far on the arcs of a forget node.
struct Volumes<'a> {
    arcs: &'a [ArcId],
    /// By arc, then by matrix.
    sums: Vec<u64>,
}

impl Volumes<'_> {
    fn on(&mut self, arc: ArcId) -> &mut [u64] {
        let matrices = self.sums.len() / self.arcs.len();
        let index = self.arcs.partition_point(|&other| other < arc);
        &mut self.sums[index * matrices..][..matrices]
    }

    fn change(&mut self, choice: &Choice, volumes: &[u64], operation: fn(u64, u64) -> u64) {
        for arc in choice.arcs() {
            for (sum, &volume) in self.on(arc).iter_mut().zip(volumes) {
                *sum = operation(*sum, volume);
            }
        }
    }
}

impl<'a> Pass<'a> {
    pub fn forget(
        &mut self,
        stage: usize,
        arcs: &[ArcId],
        child: &Table,
        meter: &mut Meter,
    ) -> Result<Table, Exhausted> {
        let mut table = Table::default();
        let mut menu = Menu::default();
        let mut volumes = Volumes {
            arcs,
            sums: vec![0; arcs.len() * self.program.problem.loads.len()],
        };
        for (contract, row) in &child.rows {
            self.reserve(contract.len());
            if self.list_choices(stage, contract, row, &mut menu, meter)? {
                self.combine(&menu, row, &mut volumes, &mut table, meter)?;
            }
        }
        Ok(table)
    }

    /// Fills the menu, and says whether every commodity has a choice.
    fn list_choices(
        &mut self,
        stage: usize,
        contract: &[Visit],
        row: &Row,
        menu: &mut Menu<'a>,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let program = self.program;
        let (instance, commodities) = (program.problem.instance, program.problem.commodities);
        menu.choices.clear();
        menu.ends.clear();
        menu.visits.clear();
        for (index, trace) in traces(contract, commodities).enumerate() {
            let first = menu.choices.len();
            for step in program.plans[index].moves(stage, [row.shapes[index], 0]) {
                meter.spend(1 + trace.len() / 2)?;
                if !self.admits(step.rest.peak.max(step.cost.peak)) {
                    continue;
                }
                let start = menu.visits.len();
                if step.arcs == [None; 2] {
                    menu.visits.extend_from_slice(trace);
                } else {
                    let taken = step
                        .arcs
                        .iter()
                        .flatten()
                        .map(|&arc| edge_of(instance, arc));
                    let all = edges(trace).chain(taken);
                    self.contractor
                        .glue(&commodities[index], all, &mut menu.visits);
                    if !self.bellman.follows_pinned(&menu.visits[start..], meter)? {
                        continue;
                    }
                }
                let trace = start..menu.visits.len();
                menu.choices.push(Choice { step, trace });
            }
            if menu.choices.len() == first {
                return Ok(false);
            }
            menu.ends.push(menu.choices.len());
        }
        Ok(true)
    }

    /// Backtracks over the menu. It keeps its own stack, since the commodities may be thousands.
    fn combine(
        &mut self,
        menu: &Menu,
        row: &Row,
        volumes: &mut Volumes,
        table: &mut Table,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let problem = self.program.problem;
        // The choice of each commodity so far, and the highest utilisation up to it.
        let mut chosen: Vec<(usize, Utilisation)> = Vec::with_capacity(menu.ends.len());
        let mut next = 0;
        loop {
            let depth = chosen.len();
            if depth == menu.ends.len() {
                self.enter(menu, &chosen, row, table, meter)?;
            }
            if menu.ends.get(depth).is_none_or(|&end| next == end) {
                let Some((last, _)) = chosen.pop() else {
                    return Ok(());
                };
                let own = &problem.commodities[depth - 1].volumes;
                volumes.change(&menu.choices[last], own, u64::wrapping_sub);
                next = last + 1;
                continue;
            }
            meter.spend(1)?;
            let (choice, own) = (&menu.choices[next], &problem.commodities[depth].volumes);
            volumes.change(choice, own, u64::wrapping_add);
            let before = chosen.last().map_or(Utilisation::ZERO, |last| last.1);
            let loads = choice
                .arcs()
                .map(|arc| problem.utilisation(arc, volumes.on(arc)));
            let peak = loads.fold(before, Utilisation::max);
            // Two traces that stay as they are have been compared before.
            let others = chosen
                .iter()
                .filter(|other| !(choice.is_idle() && menu.choices[other.0].is_idle()))
                .map(|other| menu.trace(other.0));
            if self.admits(peak) && self.bellman.agrees(menu.trace(next), others, meter)? {
                chosen.push((next, peak));
                next = menu.ends[depth];
            } else {
                volumes.change(choice, own, u64::wrapping_sub);
                next += 1;
            }
        }
    }

    /// Extends each entry of the row by one choice for each commodity.
    fn enter(
        &mut self,
        menu: &Menu,
        chosen: &[(usize, Utilisation)],
        row: &Row,
        table: &mut Table,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let peak = chosen.last().map_or(Utilisation::ZERO, |last| last.1);
        let moves: Vec<_> = chosen
            .iter()
            .map(|&(index, _)| menu.choices[index].step)
            .collect();
        self.contract.clear();
        for &(index, _) in chosen {
            self.contract.extend_from_slice(menu.trace(index));
        }
        self.contractor.contract(&mut self.contract);
        for entry in &row.entries {
            meter.spend(1 + moves.len() / 2)?;
            let Some(used) = self.delay_contract(&moves, |slot| entry.used[slot]) else {
                continue;
            };
            let next = Entry {
                congestion: entry.congestion.max(peak),
                used,
                origin: entry.origin,
            };
            let arcs = (0..).zip(&moves).flat_map(|(commodity, step)| {
                step.arcs
                    .into_iter()
                    .flatten()
                    .map(move |arc| (commodity, arc))
            });
            let origin = |meter: &mut Meter| self.history.with_arcs(entry.origin, arcs, meter);
            table.offer(
                &self.contract,
                moves.iter().map(|step| step.to),
                next,
                origin,
                meter,
            )?;
        }
        Ok(())
    }
}

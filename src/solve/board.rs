//! The best solution and the best bound so far, shared by all threads.

use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

use super::{Progress, Settings, Statistics};
use crate::audit;
use crate::network::{Instance, Ratio, Solution, Weights};
use crate::proof::Bound;
use crate::proof::Proof;
use crate::sync::lock;

/// What has been shown about the least congestion. Greater is stronger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    AtLeast(Ratio),
    Infeasible,
}

impl Default for Claim {
    fn default() -> Self {
        Self::AtLeast(Ratio::ZERO)
    }
}

impl Claim {
    /// What follows if nothing is below `cutoff`.
    pub fn refuting(cutoff: Option<Ratio>) -> Self {
        cutoff.map_or(Self::Infeasible, Self::AtLeast)
    }
}

#[derive(Default)]
pub(super) struct Findings {
    /// It has passed the audit and the user's constraints.
    pub best: Option<Solution>,
    /// The least congestion of a routing that is neither refuted nor a solution, since no weights
    /// within the constraints were found for it. No bound can pass it.
    pub cap: Option<Ratio>,
    pub claim: Claim,
    /// The strongest claim that has a proof, if a certificate is wanted.
    pub proved: Option<(Claim, Proof)>,
    pub notes: Vec<String>,
    pub history: Vec<Progress>,
    pub statistics: Statistics,
}

impl Findings {
    pub fn congestion(&self) -> Option<Ratio> {
        self.best.as_ref().map(|best| best.congestion)
    }

    pub fn bound(&self) -> Ratio {
        match self.claim {
            Claim::AtLeast(bound) => bound,
            Claim::Infeasible => Ratio::ZERO,
        }
    }

    /// Only a routing below this can still change the bound.
    pub fn cutoff(&self) -> Option<Ratio> {
        self.congestion().into_iter().chain(self.cap).min()
    }
}

pub(super) struct Board<'a> {
    pub instance: &'a Instance,
    pub settings: &'a Settings,
    pub started: Instant,
    findings: Mutex<Findings>,
    /// Raised when the search has nothing left to do, or is cancelled.
    pub halt: AtomicBool,
    pub nodes: AtomicU64,
}

impl<'a> Board<'a> {
    pub fn new(instance: &'a Instance, settings: &'a Settings) -> Self {
        let (halt, nodes) = Default::default();
        Self {
            instance,
            settings,
            started: Instant::now(),
            findings: Mutex::default(),
            halt,
            nodes,
        }
    }

    pub fn findings(&self) -> std::sync::MutexGuard<'_, Findings> {
        lock(&self.findings)
    }

    pub fn note(&self, note: impl Into<String>) {
        let (note, notes) = (note.into(), &mut self.findings().notes);
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// Audits the weights, keeps them if they are the best, and returns whether they are valid.
    pub fn offer(&self, weights: &Weights, by: &str) -> bool {
        let audited = audit::solution(self.instance, &self.settings.constraints, weights).ok();
        let Some(solution) = audited.filter(|solution| {
            self.settings
                .rejection(self.instance, &solution.routing)
                .is_none()
        }) else {
            return false;
        };
        self.improve(by, |findings| {
            let better = findings
                .congestion()
                .is_none_or(|best| solution.congestion < best);
            if better {
                findings.best = Some(solution);
            }
            better
        });
        true
    }

    pub fn cap(&self, congestion: Ratio) {
        let cap = &mut self.findings().cap;
        *cap = Some(cap.map_or(congestion, |cap| cap.min(congestion)));
    }

    /// A proof that starts with `opening`, if a certificate is wanted.
    pub fn start_proof(&self, opening: &str) -> Option<Proof> {
        let folder = self
            .settings
            .certificate
            .as_deref()?
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        Some(Proof::new(folder.unwrap_or(Path::new(".")), opening))
    }

    pub fn prove(&self, claim: Claim, proof: Option<Proof>, by: &str) {
        self.improve(by, |findings| {
            if let Some(proof) = proof.filter(|_| {
                findings
                    .proved
                    .as_ref()
                    .is_none_or(|(proved, _)| claim > *proved)
            }) {
                findings.proved = Some((claim, proof));
            }
            let better = claim > findings.claim;
            findings.claim = findings.claim.max(claim);
            better
        });
    }

    /// Takes a bound whose proof rests on the `reductions`.
    pub fn raise(&self, bound: &Bound, reductions: &str, by: &str) {
        if bound.congestion > Ratio::ZERO {
            let proof = self.start_proof(&format!("{reductions}{}", bound.proof));
            self.prove(Claim::AtLeast(bound.congestion), proof, by);
        }
    }

    fn improve(&self, by: &str, change: impl FnOnce(&mut Findings) -> bool) {
        let mut findings = self.findings();
        if change(&mut findings) {
            if findings.claim >= Claim::refuting(findings.congestion()) {
                self.halt.store(true, Ordering::Relaxed);
            }
            let progress = self.publish(&findings, Some(by));
            findings.history.push(progress);
        }
    }

    /// Ends the search, and hands over what it found.
    pub fn close(&self) -> Findings {
        self.halt.store(true, Ordering::Relaxed);
        std::mem::take(&mut self.findings())
    }

    /// Tells the observer where the search stands, if it is still going.
    pub fn report(&self) {
        let findings = self.findings();
        if !self.halt.load(Ordering::Relaxed) {
            self.publish(&findings, None);
        }
    }

    /// The lock on the findings keeps the reports in order.
    fn publish(&self, findings: &Findings, improved_by: Option<&str>) -> Progress {
        let progress = Progress {
            seconds: self.started.elapsed().as_secs_f64(),
            congestion: findings.congestion(),
            lower_bound: findings.bound(),
            nodes: self.nodes.load(Ordering::Relaxed),
            improved_by: improved_by.map(Into::into),
        };
        if let Some(observer) = &self.settings.observer {
            observer.progress(&progress);
        }
        progress
    }
}

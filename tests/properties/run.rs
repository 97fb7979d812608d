//! Random settings for an exact method, and a run that must end in a proof.

use quickcheck::{Arbitrary, Gen};
use uspr::{Cuts, LpUse, Method, Outcome, Ratio, Settings, Status};

use crate::common::Case;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    pub method: Method,
    cuts: Cuts,
    lp: LpUse,
    threads: usize,
    pub seed: u64,
}

impl Arbitrary for Run {
    fn arbitrary(random: &mut Gen) -> Self {
        let methods = [Method::Auto, Method::BranchAndCut, Method::TreeDp];
        let cuts = [Cuts::None, Cuts::Subpath, Cuts::Precedence, Cuts::All];
        Self {
            method: *random.choose(&methods).unwrap(),
            cuts: *random.choose(&cuts).unwrap(),
            lp: *random.choose(&[LpUse::Auto, LpUse::Always]).unwrap(),
            threads: *random.choose(&[1, 1, 2, 3]).unwrap(),
            seed: u64::arbitrary(random),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let run = *self;
        let simpler = [
            Self { threads: 1, ..run },
            Self { seed: 0, ..run },
            Self {
                lp: LpUse::Auto,
                ..run
            },
            Self {
                cuts: Cuts::None,
                ..run
            },
        ];
        Box::new(simpler.into_iter().filter(move |other| *other != run))
    }
}

impl Run {
    pub fn with(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Solves the case, and panics unless that ends in a proof.
    pub fn solve(self, case: &Case) -> Outcome {
        let mut settings = Settings::default();
        settings.constraints = case.constraints();
        settings.method = self.method;
        settings.cuts = self.cuts;
        settings.lp = self.lp;
        settings.threads = self.threads;
        settings.seed = self.seed;
        let outcome = uspr::solve(&case.instance(), &settings).unwrap();
        assert!(!outcome.disagreed(), "{:?}", outcome.cross_checks);
        match (outcome.status, &outcome.solution) {
            (Status::Optimal, Some(best)) => assert_eq!(outcome.lower_bound, best.congestion),
            (Status::Infeasible, None) => assert!(outcome.infeasibility.is_some()),
            (status, _) => panic!("{status:?}: {:?}", outcome.notes),
        }
        outcome
    }

    /// `None` if the case is infeasible.
    pub fn optimum(self, case: &Case) -> Option<Ratio> {
        self.solve(case).solution.map(|best| best.congestion)
    }
}

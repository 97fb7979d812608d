//! A Farkas combination: multiples of rows whose sum no values within the domains satisfy.

use std::sync::Arc;

use super::domains::{Domain, Domains};
use crate::cuts::Cut;
use crate::cuts::Literal;
use crate::network::{ArcId, NodeId, PairId, RowId};

/// The sizes of a sum's coefficients and bound total less than this, so that no sum of them overflows.
const MAX_SIZE: i128 = 1 << 110;

/// The `lp` rule of a certificate. Only the multipliers of flow rows may be negative.
#[derive(Clone, Debug, Default)]
pub(crate) struct Combination {
    pub loads: Vec<(RowId, i128)>,
    /// Of the rows "out less in is 1 at the source, -1 at the target and else 0".
    pub flows: Vec<(PairId, NodeId, i128)>,
    pub delays: Vec<(PairId, i128)>,
    pub hops: Vec<(PairId, i128)>,
    pub cuts: Vec<(Arc<Cut>, i128)>,
    /// Literals that hold at the node, and under which the sum is contradictory.
    pub premises: Vec<Literal>,
}

/// The inequality "the variables times their factors sum to at most `bound`".
pub(super) struct Sum {
    pub factors: Vec<i128>,
    pub bound: i128,
}

impl Combination {
    /// The sum of its rows; `None` if a multiplier has the wrong sign or the numbers are too large.
    pub(super) fn sum(&self, domains: &Domains) -> Option<Sum> {
        let instance = domains.instance;
        let mut sum = Sum {
            factors: vec![0; domains.all.len()],
            bound: 0,
        };
        let mut size = 0i128;
        type Terms<'a> = &'a mut dyn Iterator<Item = ((PairId, ArcId), i128)>;
        let mut add = |multiplier: i128, terms: Terms, bound: i128| {
            let mut multiple = |value: i128| {
                let product = multiplier.checked_mul(value).filter(|_| multiplier >= 0)?;
                size = size
                    .checked_add(product.checked_abs()?)
                    .filter(|&size| size < MAX_SIZE)?;
                Some(product)
            };
            for ((pair, arc), factor) in terms {
                sum.factors[domains.variable(pair, arc)] += multiple(factor)?;
            }
            sum.bound += multiple(bound)?;
            Some(())
        };
        for &(row, multiplier) in &self.loads {
            let (matrix, arc) = (instance.row_matrix(row), instance.row_arc(row));
            let volumes = instance.pair_ids().zip(instance.volumes(matrix));
            let allowed = domains.allowed[row.index()];
            add(
                multiplier,
                &mut volumes.map(|(pair, &volume)| ((pair, arc), volume.into())),
                allowed.into(),
            )?;
        }
        for &(pair, node, multiplier) in &self.flows {
            let sign = multiplier.signum();
            let out = instance
                .arcs_out(node)
                .iter()
                .map(|&arc| ((pair, arc), sign));
            let into = instance
                .arcs_in(node)
                .iter()
                .map(|&arc| ((pair, arc), -sign));
            let supply = i128::from(node == instance[pair].source)
                - i128::from(node == instance[pair].target);
            add(
                multiplier.checked_abs()?,
                &mut out.chain(into),
                sign * supply,
            )?;
        }
        for &(pair, multiplier) in &self.delays {
            let mut terms = instance
                .arc_ids()
                .map(|arc| ((pair, arc), instance[arc].delay.into()));
            add(multiplier, &mut terms, instance[pair].max_delay?.into())?;
        }
        for &(pair, multiplier) in &self.hops {
            let mut terms =
                (instance.arc_ids()).map(|arc| ((pair, arc), instance.hops(arc).into()));
            add(multiplier, &mut terms, instance[pair].max_hops?.into())?;
        }
        for (cut, multiplier) in &self.cuts {
            let linear = cut.linear(instance)?;
            add(*multiplier, &mut linear.terms.into_iter(), linear.bound)?;
        }
        Some(sum)
    }

    /// The combination with the premises that it relies on, if it is contradictory within `domains`.
    pub(super) fn verified(mut self, domains: &Domains) -> Option<Self> {
        let instance = domains.instance;
        let Sum { factors, bound } = self.sum(domains)?;
        let variables = itertools::iproduct!(instance.pairs(), instance.arc_ids());
        let mut least = 0;
        for ((pair, arc), domain, factor) in itertools::izip!(variables, &domains.all, factors) {
            let uses = Literal::uses(pair.source, pair.target, arc);
            match domain {
                Domain::Used if factor > 0 => {
                    least += factor;
                    self.premises.push(uses);
                }
                Domain::Unused if factor < 0 => self.premises.push(!uses),
                Domain::Used | Domain::Free => least += factor.min(0),
                Domain::Unused | Domain::Excluded => {}
            }
        }
        (least > bound).then_some(self)
    }
}

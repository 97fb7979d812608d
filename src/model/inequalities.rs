//! The paper's two families of valid inequalities, as rows of the MILP.
//!
//! They are the ones that branch-and-cut separates, all added up front.

use super::ModelError;
use super::formulation::Formulation;
use super::program::{Name, Sense};
use crate::cuts::{Cut, precedence_inequalities, subpath_inequalities};

impl Formulation<'_> {
    pub(super) fn add_inequalities(&mut self) -> Result<(), ModelError> {
        if self.options.cuts.has_subpath() {
            self.add_family("subpath", subpath_inequalities(self.instance))?;
        }
        if self.options.cuts.has_precedence() {
            self.add_family("precedence", precedence_inequalities(self.instance))?;
        }
        Ok(())
    }

    fn add_family(
        &mut self,
        word: &'static str,
        cuts: impl Iterator<Item = Cut>,
    ) -> Result<(), ModelError> {
        let instance = self.instance;
        for (index, row) in cuts.filter_map(|cut| cut.linear(instance)).enumerate() {
            let term = |&((pair, arc), factor)| (self.layout.path(pair, arc), factor as f64);
            let (name, terms) = (Name::new(word, [index]), row.terms.iter().map(term));
            self.program
                .add(name, terms, Sense::AtMost, row.bound as f64)?;
        }
        Ok(())
    }
}

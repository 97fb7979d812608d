//! The speed of a link in the Internet Topology Zoo (Knight and others, 2011).
//!
//! `LinkSpeedRaw` is in bit/s, `LinkSpeed` is in `LinkSpeedUnits`, and `LinkLabel` is the legend
//! of the map from which they were taken.

use super::attributes::{Attribute, Item};
use super::measure::Measure;
use crate::format::error::excerpt;
use crate::format::table::{Notation, Quantities};
use crate::format::units::Dimension;
use crate::format::{Cause, ReadError};

/// The Zoo's attributes of one edge.
pub(super) struct Speed<'b, 'a> {
    raw: Option<&'b Attribute<'a>>,
    speed: Option<&'b Attribute<'a>>,
    pub label: Option<&'b Attribute<'a>>,
}

impl<'b, 'a> Speed<'b, 'a> {
    pub fn take(edge: &'b Item<'a>) -> Result<Self, ReadError> {
        let known = |found: &&Attribute| !found.is_nan();
        Ok(Self {
            raw: edge.named(&["linkspeedraw"]).next(),
            speed: edge.take("LinkSpeed")?.filter(known),
            label: edge.named(&["linklabel"]).next(),
        })
    }

    /// The speed as one attribute. A label counts only if it is a rate and nothing else, since it
    /// may as well give a range or a plan.
    pub fn rate(
        &self,
        edge: &Item,
        capacities: &Measure,
    ) -> Result<Option<Attribute<'a>>, ReadError> {
        let Some(raw) = self.raw else {
            let label = self.label.filter(|label| megabits(&label.text).is_some());
            return Ok(self.speed.or(label).cloned());
        };
        let mut rate = raw.clone();
        if !raw.is_infinite() {
            rate.text = format!("{} bit/s", raw.text).into();
        }
        let stated = self.speed.and_then(|speed| {
            let unit = capacities.unit_in(edge, &speed.key)?;
            Some(format!("{} {}", speed.text, unit.text))
        });
        let both = (stated.as_deref().and_then(megabits)).zip(megabits(&rate.text));
        // The raw speed is a product of floats, so its last digits may be off.
        if both.is_some_and(|(one, other)| (one - other).abs() > 1e-6 * one) {
            return Err(raw.error(Cause::Ambiguous(format!(
                "`LinkSpeedRaw` is {}, but `LinkSpeed` and `LinkSpeedUnits` give another speed",
                excerpt(&rate.text)
            ))));
        }
        Ok(self
            .speed
            .filter(|_| both.is_some())
            .cloned()
            .or(Some(rate)))
    }
}

/// The value of a rate that has its unit.
fn megabits(text: &str) -> Option<f64> {
    let mut rates = Quantities::new(Dimension::Traffic, None);
    let value = rates.read(text, &Notation::new(',')).ok()?;
    rates.has_unit().then(|| value.to_f64())
}

//! Quantities whose unit may stand in the value, the key, an attribute beside it, or the graph.

use super::attributes::{Attribute, Found, Item};
use crate::Decimal;
use crate::format::error::excerpt;
use crate::format::table::columns::Role;
use crate::format::table::{Notation, Quantities};
use crate::format::units::{Dimension, TrafficUnit, UnknownUnit, refuse_bytes, squeeze};
use crate::format::{Cause, ReadError, number};

/// One attribute over all items, which must agree on the unit in its key.
pub(in crate::format) struct Measure {
    role: &'static Role,
    dimension: Dimension,
    /// The unit that the graph states. A fault in it matters only once a value needs it.
    of_graph: Result<Option<i32>, ReadError>,
    stated: Option<Option<i32>>,
    /// The unit in the attribute beside the first value, and whether a later one has another.
    beside: Option<Option<String>>,
    is_mixed: bool,
    /// The unit of all values, if we do not know it.
    pub unknown: Option<UnknownUnit>,
    quantities: Quantities,
}

impl Measure {
    pub fn new(role: &'static Role, dimension: Dimension, graph: &Item) -> Self {
        let mut this = Self {
            role,
            dimension,
            of_graph: Ok(None),
            stated: None,
            beside: None,
            is_mixed: false,
            unknown: None,
            quantities: Quantities::new(dimension, None),
        };
        let unit = this.unit_in(graph, role.title);
        this.of_graph = unit.map_or(Ok(None), |unit| this.power(unit));
        this
    }

    pub fn has_unit(&self) -> bool {
        self.quantities.has_unit()
    }

    /// The unit of `values`, which are all that were read. One that stands beside each of them is
    /// like one in the key.
    pub fn settle<'a>(
        &self,
        values: impl Iterator<Item = &'a mut Decimal>,
    ) -> Result<TrafficUnit, Cause> {
        let common = self.beside.iter().flatten().find(|_| !self.is_mixed);
        let common = common.and_then(|name| self.dimension.unit(name));
        match (self.quantities.traffic_unit(), common) {
            (TrafficUnit::PerValue, Some(power)) => {
                for value in values {
                    *value = number::shift(*value, self.dimension.base() - power)?;
                }
                Ok(TrafficUnit::Stated(power))
            }
            (unit, _) => Ok(unit),
        }
    }

    /// The value of an attribute of `item`.
    pub fn read(&mut self, item: &Item, found: Found) -> Result<Option<Decimal>, ReadError> {
        let Some((value, in_key)) = found else {
            return Ok(None);
        };
        if value.is_nan() || value.is_infinite() {
            let wanted = format!("a finite number for `{}`", excerpt(&value.key));
            return Err(value.error(Cause::expected(&wanted, &value.text)));
        }
        let stated = in_key.map_or_else(|| self.of_graph.clone(), |unit| Ok(Some(unit)))?;
        match self.stated.replace(stated) {
            None => self.quantities = Quantities::new(self.dimension, stated),
            Some(earlier) if earlier == stated => {}
            Some(_) => {
                let cause = "the key of this value has another unit than in earlier objects";
                return Err(value.error(Cause::Ambiguous(cause.into())));
            }
        }
        let text = self.with_unit(item, value, in_key)?;
        let read = (self.quantities).read(
            text.as_ref().map_or(&value.text, |text| text),
            &Notation::new(','),
        );
        read.map(Some).map_err(|cause| value.error(cause))
    }

    /// A bare value, followed by the unit that an attribute beside it gives.
    fn with_unit(
        &mut self,
        item: &Item,
        value: &Attribute,
        in_key: Option<i32>,
    ) -> Result<Option<String>, ReadError> {
        let unit = self.unit_in(item, &value.key);
        let power = unit.map_or(Ok(None), |unit| self.power(unit))?;
        let name = unit.map(|unit| squeeze(&unit.text));
        self.is_mixed |= *self.beside.get_or_insert_with(|| name.clone()) != name;
        if let Some(unknown) = self.unknown.as_ref().filter(|_| self.is_mixed) {
            return Err(unknown.error.clone());
        }
        let Some((unit, power)) = unit.zip(power) else {
            return Ok(None);
        };
        let suffix = value.text.trim_start_matches(|c: char| !c.is_alphabetic());
        let mut others = in_key
            .into_iter()
            .chain(self.dimension.unit(&squeeze(suffix)));
        if others.any(|other| other != power) {
            let [key, text, name, unit_text] =
                [&value.key, &value.text, &unit.key, &unit.text].map(|text| excerpt(text));
            return Err(unit.error(Cause::Ambiguous(format!(
                "`{key}` is `{text}`, but `{name}` is `{unit_text}`: remove one of the units"
            ))));
        }
        let is_bare = !value
            .text
            .contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
        Ok(is_bare.then(|| format!("{} {}", value.text, squeeze(&unit.text))))
    }

    /// The attribute that gives the unit of `key`: one such as `capacity_unit`, or else `unit`,
    /// or else any that holds nothing but a unit such as `Gbps`.
    pub fn unit_in<'b, 'a>(&self, item: &'b Item<'a>, key: &str) -> Option<&'b Attribute<'a>> {
        let mut best = None;
        for unit in &item.attributes {
            let Some(subject) = subject(&unit.key).filter(|_| !unit.is_nan()) else {
                let is_rate = ["bps", "bit/s"].iter().any(|end| unit.text.ends_with(end));
                if is_rate && best.is_none() && self.dimension.read_unit(&unit.text).is_ok() {
                    best = Some((3, unit));
                }
                continue;
            };
            // `speed_unit` is not about `capacity` where there is a `speed` as well.
            let rank = match subject.is_empty() {
                true if self.is_about_something_else(&unit.text) => continue,
                true => 2,
                false if subject == squeeze(key) => 0,
                false if self.role.fit(&subject).is_none() => continue,
                false if item.attributes.iter().any(|other| other.is(&subject)) => continue,
                false => 1,
            };
            if best.is_none_or(|(known, _)| rank < known) {
                best = Some((rank, unit));
            }
        }
        best.map(|(_, unit)| unit)
            .inspect(|unit| unit.used.set(true))
    }

    /// `None` for a unit that we do not know.
    fn power(&mut self, unit: &Attribute) -> Result<Option<i32>, ReadError> {
        unit.read(refuse_bytes)?;
        let name = squeeze(&unit.text);
        let power = self.dimension.unit(&name);
        if power.is_none() && self.unknown.is_none() {
            let wanted = format!("a unit such as Mbit/s or ms in `{}`", excerpt(&unit.key));
            let error = unit.error(Cause::expected(&wanted, &unit.text));
            self.unknown = Some(UnknownUnit { name, error });
        }
        Ok(power)
    }

    /// A plain `unit` may be that of the other dimension or of a length, or an interface's number.
    fn is_about_something_else(&self, text: &str) -> bool {
        let name = squeeze(text);
        let other = match self.dimension {
            Dimension::Traffic => Dimension::Time,
            Dimension::Time => Dimension::Traffic,
        };
        other.unit(&name).is_some()
            || text == "m"
            || matches!(&*name, "km" | "kilometers" | "kilometres" | "mi" | "miles")
            || name.bytes().all(|byte| byte.is_ascii_digit())
    }
}

/// What a key such as `LinkSpeedUnits` or `unit_of_delay` gives the unit of; empty for `unit`.
fn subject(key: &str) -> Option<String> {
    let mut windows = key.as_bytes().windows(4);
    windows.find(|word| word.eq_ignore_ascii_case(b"unit"))?;
    let name = squeeze(key);
    let before = name.strip_suffix("units").or(name.strip_suffix("unit"));
    let after = ["unitsof", "unitof", "units", "unit"].iter();
    let mut after = after.filter_map(|word| name.strip_prefix(word));
    before.or(after.next()).map(String::from)
}

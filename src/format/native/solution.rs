//! The routing in a native SNDlib solution. The grammar is in `grammar/solution.ebnf`.

use nom::Parser;

use super::header;
use super::section::Section;
use super::tokens::{
    Parsed, expect, gap, invalid, locate, name, open, section_start, skip_group, until_close, value,
};
use crate::format::paths::{add_flows, no_routing};
use crate::format::resolve::Pins;
use crate::format::source::Source;
use crate::format::{Cause, ReadError, number};

const WANTED: &str = "a file of paths";

pub(in crate::format) fn read_solution(source: &Source, pins: &mut Pins) -> Result<(), ReadError> {
    let (_, routed) = file(&source.text, pins).map_err(|error| locate(source, error))?;
    routed
        .then_some(())
        .ok_or_else(|| source.refuse(no_routing()))
}

/// Returns whether there was a routing for the state without failures.
fn file<'a>(input: &'a str, pins: &mut Pins) -> Parsed<'a, bool> {
    let (mut input, ()) = (|input| header(input, "solution", WANTED))
        .and(gap)
        .map(drop)
        .parse(input)?;
    let mut routed = false;
    while !input.is_empty() {
        let (body, (title, state)) = section_start(input)?;
        let (rest, ()) = match Section::named(title) {
            Some(Section::Routings)
                if state.is_none_or(|state| state.text.eq_ignore_ascii_case("NOS")) =>
            {
                routed = true;
                until_close(title, body, |input| routing(input, pins))
            }
            Some(Section::Nodes) => Err(invalid(
                title,
                Cause::wrong_kind("an SNDlib network", WANTED),
            )),
            _ => skip_group(title, body, 1),
        }?;
        (input, ()) = gap(rest)?;
    }
    Ok((input, routed))
}

/// `demand ( {flow ( link+ )}+ )`
fn routing<'a>(input: &'a str, pins: &mut Pins) -> Parsed<'a, ()> {
    let (body, (id, (), _)) =
        (expect("a demand id", name), gap, expect("`(`", open)).parse(input)?;
    let mut flows = Vec::new();
    let (rest, ()) = until_close(input, body, |path| {
        let (body, (flow, (), _)) =
            (value("a flow", number::decimal), gap, expect("`(`", open)).parse(path)?;
        let mut links = Vec::new();
        let (rest, ()) = until_close(path, body, |input| {
            let (rest, link) = expect("a link id", name)(input)?;
            links.push(
                pins.names
                    .link(&link.text)
                    .map_err(|cause| invalid(input, cause))?,
            );
            Ok((rest, ()))
        })?;
        flows.push((flow, links));
        Ok((rest, ()))
    })?;
    add_flows(pins, &id.text, flows).map_err(|cause| invalid(input, cause))?;
    Ok((rest, ()))
}

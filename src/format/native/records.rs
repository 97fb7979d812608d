//! The lines of a native network file, as nom parsers.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, verify};
use nom::multi::{fold_many0, many0_count};
use nom::sequence::{delimited, preceded, terminated};

use super::tokens::{Name, Parsed, close, expect, invalid, name, open, record_end, value, word};
use crate::Decimal;
use crate::format::number;

pub(super) struct Node<'a> {
    pub id: Name<'a>,
    pub position: Option<(f64, f64)>,
    /// Words follow the coordinates.
    pub tagged: bool,
}

pub(super) struct Link<'a> {
    pub id: Name<'a>,
    pub ends: [Name<'a>; 2],
    pub installed: Decimal,
    pub first_module: Decimal,
}

pub(super) struct Demand<'a> {
    pub id: Name<'a>,
    pub ends: [Name<'a>; 2],
    pub volume: Decimal,
    pub max_hops: Option<u32>,
}

/// The reserved `()` groups, and the end of the line.
pub(super) fn finish(input: &str) -> Parsed<'_, ()> {
    preceded(
        many0_count((open, close)),
        expect("the end of the line", record_end),
    )
    .parse(input)
}

/// `id [( x y )]`
pub(super) fn node(input: &str) -> Parsed<'_, Node<'_>> {
    let coordinate = |what| value(what, |text| number::coordinate(text.trim_end_matches(',')));
    let point = (coordinate("a longitude"), coordinate("a latitude"));
    let inside = alt((
        close.map(|_| None),
        terminated(point, expect("`)`", close)).map(Some),
    ));
    let (input, id) = expect("a node id", name)(input)?;
    let (input, place) = opt((open, inside, many0_count(word))).parse(input)?;
    let (position, tagged) = place.map_or((None, false), |(_, point, tags)| (point, tags > 0));
    let (input, ()) = finish(input)?;
    Ok((
        input,
        Node {
            id,
            position,
            tagged,
        },
    ))
}

/// `( source target )`
fn ends(input: &str) -> Parsed<'_, [Name<'_>; 2]> {
    let names = (expect("a source node", name), expect("a target node", name));
    let group = delimited(
        expect("`(`", open),
        names,
        expect("`)` after the two nodes", close),
    );
    group.map(<[_; 2]>::from).parse(input)
}

/// Costs play no part here, but a word in their place shows that the columns are off.
fn cost<'a>(what: &'static str) -> impl FnMut(&'a str) -> Parsed<'a, Decimal> {
    value(what, |text| {
        number::decimal(text.strip_prefix('-').unwrap_or(text))
    })
}

/// `( {capacity cost}* )`, of which the first capacity counts.
fn modules(input: &str) -> Parsed<'_, Decimal> {
    let unlimited = |text: &str| text.eq_ignore_ascii_case("UNLIMITED");
    let capacity = alt((
        verify(word, unlimited).map(|_| None),
        preceded(
            nom::combinator::peek(word),
            value("a module capacity", number::decimal),
        )
        .map(Some),
    ));
    let module = terminated(capacity, cost("a module cost"));
    let first = fold_many0(module, || None, Option::or).map(Option::unwrap_or_default);
    delimited(open, first, expect("`)` after the modules", close)).parse(input)
}

/// `id ( source target ) [capacity cost routing_cost setup_cost ( {capacity cost}* )]`
pub(super) fn link(input: &str) -> Parsed<'_, Link<'_>> {
    let costs = (
        cost("a capacity cost"),
        cost("a routing cost"),
        cost("a setup cost"),
    );
    let installed = terminated(value("a pre-installed capacity", number::decimal), costs);
    let capacities = alt((
        record_end.map(|()| (Decimal::ZERO, None)),
        (installed, opt(modules)),
    ));
    let record = (expect("a link id", name), ends, capacities, finish);
    let link = |(id, ends, (installed, module), ()): (_, _, (_, Option<_>), _)| Link {
        id,
        ends,
        installed,
        first_module: module.unwrap_or_default(),
    };
    record.map(link).parse(input)
}

/// `id ( source target ) routing_unit value max_path_length`
pub(super) fn demand(input: &str) -> Parsed<'_, Demand<'_>> {
    let (numbers, (id, ends)) = (expect("a demand id", name), ends).parse(input)?;
    let (rest, (unit, amount, max_hops, ())) = (
        value("a routing unit", number::decimal),
        value("a demand value", number::decimal),
        value("a hop limit or UNLIMITED", number::hop_limit),
        finish,
    )
        .parse(numbers)?;
    let volume = number::volume(unit, amount).map_err(|cause| invalid(numbers, cause))?;
    Ok((
        rest,
        Demand {
            id,
            ends,
            volume,
            max_hops,
        },
    ))
}

/// One value for each direction of a link. `-` stands for none, and the second may be left out.
pub(super) fn per_direction<'a, T>(
    item: fn(&'a str) -> Parsed<'a, T>,
) -> impl FnMut(&'a str) -> Parsed<'a, [Option<T>; 2]> {
    move |input| {
        let one = || {
            alt((
                verify(word, |text: &str| text == "-").map(|_| None),
                item.map(Some),
            ))
        };
        let second = alt((record_end.map(|()| None), one()));
        (one(), second).map(<[_; 2]>::from).parse(input)
    }
}

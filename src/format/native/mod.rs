//! The SNDlib native format with our extra sections. The grammar is in `grammar/network.ebnf`.

mod network;
mod records;
mod section;
mod solution;
mod tokens;
mod write;

use nom::Parser;
use nom::bytes::complete::tag_no_case;
use nom::combinator::opt;
use nom::sequence::preceded;

pub(super) use network::read;
pub(super) use solution::read_solution;
use tokens::{Parsed, gap, invalid, open, opens_section, rest_of_line, word};
pub(super) use write::write_network;
pub use write::{write_native, write_solution};

use super::Cause;
use super::error::excerpt;

/// The version of our additions, recorded in META as `uspr_format`.
const VERSION: &str = "1";

pub(super) const PATHS_IGNORED: &str = "ignored the admissible paths: every path is allowed";

pub(super) fn is_native(text: &str) -> bool {
    let mut starts = std::iter::successors(Some(text), |rest| Some(rest.split_once('\n')?.1));
    starts.any(|rest| {
        header_line(rest.trim_start_matches([' ', '\t'])).is_ok() || opens_section(rest)
    })
}

/// Whether the text starts with a line such as `Aachen ( 6.04 50.76 )`.
pub(super) fn starts_with_record(text: &str) -> bool {
    (gap, word, open, word, word, tokens::close)
        .parse(text)
        .is_ok()
}

pub(super) fn no_sections() -> Cause {
    let cause = "the file has no sections: SNDlib records belong inside \
                 `NODES ( ... )`, `LINKS ( ... )` and `DEMANDS ( ... )`";
    Cause::Missing(cause.into())
}

fn header_line(input: &str) -> Parsed<'_, &str> {
    preceded(tag_no_case("?SNDlib"), rest_of_line).parse(input)
}

/// The optional first line, which must announce a file of the type `kind`.
fn header<'a>(input: &'a str, kind: &str, wanted: &str) -> Parsed<'a, ()> {
    let (start, ()) = gap(input)?;
    let (rest, line) = opt(header_line).parse(start)?;
    let line = line
        .and_then(|line| line.split('#').next())
        .unwrap_or_default();
    for (key, value) in line.split(';').filter_map(|field| field.split_once(':')) {
        let value = excerpt(value.trim()).to_lowercase();
        if key.trim().eq_ignore_ascii_case("type") && value != kind {
            return Err(invalid(
                start,
                Cause::wrong_kind(&format!("an SNDlib {value}"), wanted),
            ));
        }
    }
    Ok((rest, ()))
}

//! The `key: value` lines of a dump, and the TE attributes among them, which both protocols share.

use std::net::Ipv4Addr;

use itertools::Itertools;

use super::database::Adjacency;
use crate::format::{Cause, number};

/// The key in lower case with single blanks, and the value. A line without a colon is all key.
pub(super) fn split(line: &str) -> (String, &str) {
    let (key, value) = line.split_once(':').unwrap_or((line, ""));
    let key = key.split_whitespace().join(" ").to_ascii_lowercase();
    (key, value.trim())
}

pub(super) fn first_word(text: &str) -> &str {
    let mut words = text.split([' ', ',', '(', ')']);
    words.find(|word| !word.is_empty()).unwrap_or_default()
}

pub(super) fn address(text: &str) -> Result<Ipv4Addr, Cause> {
    (first_word(text).parse()).map_err(|_| Cause::expected("an IPv4 address", text))
}

/// Of a mask such as `/24`, `24` or `255.255.255.0`.
pub(super) fn prefix_length(mask: &str) -> Option<u32> {
    let dotted = address(mask).map(|mask| mask.to_bits().leading_ones());
    dotted.or_else(|_| whole(mask.trim_start_matches('/'))).ok()
}

pub(super) fn whole(text: &str) -> Result<u32, Cause> {
    number::whole(first_word(text))
}

pub(super) fn hexadecimal(text: &str) -> Result<u32, Cause> {
    let digits = first_word(text).trim_start_matches("0x");
    u32::from_str_radix(digits, 16).map_err(|_| Cause::expected("a hexadecimal number", text))
}

/// In bit/s, to six digits. Routers flood a 32-bit float, in which 100 Gbit/s is not exact.
pub(super) fn bandwidth(bits: f64) -> Option<u64> {
    let rounded: f64 = format!("{bits:.5e}").parse().ok()?;
    (1.0..1e18).contains(&rounded).then_some(rounded as u64)
}

/// Records a TE attribute. Its first value holds, since later ones are for special applications.
pub(super) fn set_attribute(link: &mut Adjacency, key: &str, value: &str) -> Result<(), Cause> {
    fn fill<T>(slot: &mut Option<T>, value: T) {
        slot.get_or_insert(value);
    }
    match key {
        "local interface ip address(es)" | "interface ip address" | "interface address" => {
            fill(&mut link.addresses[0], address(value)?);
        }
        "remote interface ip address(es)" | "neighbor ip address" | "neighbor address" => {
            fill(&mut link.addresses[1], address(value)?);
        }
        "link local id" => fill(&mut link.indices[0], whole(value)?),
        "link remote id" => fill(&mut link.indices[1], whole(value)?),
        "local interface id" => {
            let remote = value.split_once(':').map(|(_, id)| whole(id));
            link.indices = [Some(whole(value)?), remote.transpose()?];
        }
        "maximum bandwidth" | "physical bw" => {
            let unit = value.split_once(' ').map_or("", |(_, unit)| unit.trim());
            let bits = match &*unit.to_ascii_lowercase() {
                "" | "(bytes/sec)" | "bytes/sec" if key == "maximum bandwidth" => 8.0,
                "kbits/sec" => 1e3,
                _ => {
                    return Err(Cause::expected(
                        "a bandwidth in Bytes/sec or kbits/sec",
                        value,
                    ));
                }
            };
            let amount = number::decimal(first_word(value))?.to_f64();
            link.bandwidth = link.bandwidth.or(bandwidth(amount * bits));
        }
        "normal average link delay" | "anomalous average link delay" | "link average delay" => {
            fill(&mut link.delay, whole(value)?);
        }
        _ => {}
    }
    Ok(())
}

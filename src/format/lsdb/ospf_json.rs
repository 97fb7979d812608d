//! `show ip ospf database router json`, `network json` and `opaque-area json` of FRR.

use std::net::Ipv4Addr;

use itertools::Itertools;
use serde_json::{Deserializer, Map, Value};

use super::database::{self, Adjacency, Advertisement};
use super::ospf::{Lsa, RouterLink};
use super::{fields, terminal};
use crate::Area;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, ReadError};

/// Reads each JSON object that starts a line, or follows another.
pub(super) fn read(source: &Source, all: &mut Vec<Advertisement>) -> Result<(), ReadError> {
    let mut done = 0;
    for line in terminal::lines(&source.text) {
        let mut at = source.offset(line);
        while at >= done && source.text[at..].starts_with('{') {
            let rest = &source.text[at..];
            let mut stream = Deserializer::from_str(rest).into_iter::<Value>();
            match stream.next() {
                Some(Ok(document)) => {
                    let found = collect(
                        &document,
                        Place {
                            at,
                            ..Place::default()
                        },
                        all,
                    );
                    found.map_err(|cause| source.error(at, cause))?;
                    done = at + stream.byte_offset();
                    at = source.text.len() - source.text[done..].trim_start().len();
                }
                failure => {
                    let lines = failure
                        .and_then(Result::err)
                        .map_or(1, |error| error.line());
                    let length = rest
                        .split_inclusive('\n')
                        .take(lines.max(1))
                        .map(str::len)
                        .sum();
                    let read = &rest[..length];
                    done = at + length;
                    if ["\"routerId\"", "\"linkStateId\""]
                        .iter()
                        .any(|key| read.contains(key))
                    {
                        let last = at + read.trim_end().rfind('\n').map_or(0, |end| end + 1);
                        return Err(source.error(last, database::incomplete("its JSON breaks off")));
                    }
                }
            }
        }
    }
    Ok(())
}

#[derive(Clone, Copy, Default)]
struct Place<'a> {
    at: usize,
    area: Option<Area>,
    vrf: &'a str,
}

/// Releases nest the LSAs differently, but always list them under the id of their area.
fn collect<'a>(
    value: &'a Value,
    mut place: Place<'a>,
    all: &mut Vec<Advertisement>,
) -> Result<(), Cause> {
    match value {
        Value::Array(items) => items.iter().try_for_each(|item| collect(item, place, all)),
        Value::Object(object) if object.contains_key("linkStateId") => {
            let Some(mut lsa) = lsa(value)?.interpret(place.at, place.area)? else {
                return Ok(());
            };
            lsa.process = excerpt(place.vrf);
            database::add(all, lsa)
        }
        Value::Object(object) => {
            place.vrf = value["vrfName"].as_str().unwrap_or(place.vrf);
            object.iter().try_for_each(|(key, inner)| {
                let id = fields::first_word(key).parse::<Ipv4Addr>().ok();
                let area = id.map(Area::Ospf).or(place.area);
                collect(inner, Place { area, ..place }, all)
            })
        }
        _ => Ok(()),
    }
}

/// The text under the first of the keys that has one.
fn text<'a>(object: &'a Value, keys: &[&str]) -> &'a str {
    let found = keys.iter().find_map(|&key| object[key].as_str());
    found.unwrap_or_default()
}

fn whole(object: &Value, key: &str) -> Result<Option<u32>, Cause> {
    let read = |value: &Value| fields::whole(value.to_string().trim_matches('"'));
    object.get(key).map(read).transpose()
}

/// The items of an array, or of an object with the keys `link0`, `link1` and so on.
fn items(list: &Value) -> Vec<&Value> {
    let in_order = |object| {
        let entries = Map::iter(object).sorted_by_key(|(key, _)| (key.len(), *key));
        entries.map(|(_, item)| item).collect()
    };
    let listed = list.as_array().map(|items| items.iter().collect());
    listed
        .or(list.as_object().map(in_order))
        .unwrap_or_default()
}

fn lsa(object: &Value) -> Result<Lsa<'_>, Cause> {
    let link = |link| {
        Ok::<_, Cause>(RouterLink {
            kind: text(link, &["linkType"]),
            id: text(
                link,
                &[
                    "neighborRouterId",
                    "designatedRouterAddress",
                    "networkAddress",
                ],
            ),
            data: text(link, &["routerInterfaceAddress", "networkMask"]),
            metric: whole(link, "tos0Metric")?,
        })
    };
    // FRR 8 misspells the key.
    let attached = object
        .get("attachedRouters")
        .or(object.get("attchedRouters"));
    let routers = attached.map(items).unwrap_or_default().into_iter();
    let kind = match text(object, &["lsaType"]) {
        "" if object.get("routerLinks").is_some() => "router-LSA",
        "" if attached.is_some() => "network-LSA",
        kind => kind,
    };
    Ok(Lsa {
        age: whole(object, "lsaAge")?,
        kind,
        id: text(object, &["linkStateId"]),
        router: text(object, &["advertisingRouter", "linkStateId"]),
        sequence: object["lsaSeqNumber"].as_str(),
        link_count: whole(object, "numOfLinks")?,
        links: items(&object["routerLinks"])
            .into_iter()
            .map(link)
            .try_collect()?,
        mask: whole(object, "networkMask").ok().flatten(),
        attached: routers
            .map(|router| {
                router
                    .as_str()
                    .unwrap_or(text(router, &["attachedRouterId"]))
            })
            .collect(),
        hostname: None,
        te_links: te_links(
            text(object, &["opaqueData"]),
            whole(object, "opaqueDataLength")?,
        ),
    })
}

/// The Link TLVs of a TE LSA (RFC 3630 and RFC 7471), as far as FRR prints its bytes.
fn te_links(hexadecimal: &str, length: Option<u32>) -> Vec<Adjacency> {
    let digits = hexadecimal.chars().map_while(|digit| digit.to_digit(16));
    let mut bytes = Vec::from_iter(digits.tuples().map(|(high, low)| (16 * high + low) as u8));
    if length != u32::try_from(bytes.len()).ok() {
        // Where FRR cuts the data short, it also overwrites their end.
        bytes.truncate(bytes.len().saturating_sub(2));
    }
    let read = |attributes| {
        let mut link = Adjacency::default();
        for (kind, value) in tlvs(attributes) {
            let word =
                |index: usize| Some(u32::from_be_bytes(*value.get(4 * index..)?.first_chunk()?));
            let Some(first) = word(0) else { continue };
            match kind {
                2 => link.to = Ipv4Addr::from(first).to_string(),
                3 => link.addresses[0] = Some(first.into()),
                4 => link.addresses[1] = Some(first.into()),
                6 => link.bandwidth = fields::bandwidth(8.0 * f64::from(f32::from_bits(first))),
                11 => link.indices = [Some(first), word(1)],
                27 => link.delay = Some(first & 0xff_ffff),
                _ => {}
            }
        }
        link
    };
    let links = tlvs(&bytes).filter(|&(kind, _)| kind == 2);
    links.map(|(_, attributes)| read(attributes)).collect()
}

/// Types and values. The last value may be shorter than it says.
fn tlvs(mut bytes: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (&[a, b, c, d], rest) = bytes.split_first_chunk()?;
        let length = usize::from(u16::from_be_bytes([c, d]));
        bytes = rest.get(length.next_multiple_of(4)..).unwrap_or_default();
        Some((
            u16::from_be_bytes([a, b]),
            rest.get(..length).unwrap_or(rest),
        ))
    })
}

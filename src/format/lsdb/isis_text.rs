//! `show isis database detail` and `show isis hostname`, as FRR and IOS print them.

use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;

use super::database::{self, Adjacency, Advertisement, Kind, Subnet};
use super::fields::{self, first_word, whole};
use super::system_ids::{Systems, is_first, is_system_id, split_id};
use super::terminal;
use crate::Area;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, ReadError};

/// Adds the LSPs, with system ids in place of the hostnames that the table explains.
pub(super) fn read(source: &Source, all: &mut Vec<Advertisement>) -> Result<(), ReadError> {
    let mut reader = Reader::default();
    for line in terminal::lines(&source.text) {
        let read = reader.line(line, source.offset(line));
        read.map_err(|cause| source.error_at(line, cause))?;
    }
    reader.end_listing(false);
    let systems = Systems::new(&reader.hostnames, &reader.lsps);
    for listing in reader.listings {
        let listing = &mut reader.lsps[listing];
        systems.respell(source, listing)?;
        confirm_cut(listing);
    }
    all.append(&mut reader.lsps);
    Ok(())
}

/// A listing that seems to break off does so if its last LSP lacks a neighbour, or a neighbour its LSP.
fn confirm_cut(listing: &mut [Advertisement]) {
    let present = BTreeSet::from_iter(listing.iter().map(|lsp| lsp.vertex.clone()));
    if let [others @ .., last] = listing {
        let mut links = others.iter().flat_map(|lsp| &lsp.adjacencies);
        let towards = links.clone().filter(|link| link.to == last.vertex).count();
        last.cut &=
            towards > last.adjacencies.len() || links.any(|link| !present.contains(&link.to));
    }
}

#[derive(Default)]
struct Reader<'a> {
    lsps: Vec<Advertisement>,
    /// Hostnames with their system ids.
    hostnames: BTreeSet<(&'a str, String)>,
    process: &'a str,
    level: Option<Area>,
    /// Where the LSPs under the last heading start.
    listing: usize,
    /// The LSPs under each earlier heading.
    listings: Vec<Range<usize>>,
    /// FRR ends a listing with the number of its LSPs.
    is_frr: bool,
    /// The last lines were those of the last LSP, and of its last adjacency.
    in_lsp: bool,
    in_adjacency: bool,
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &'a str, at: usize) -> Result<(), Cause> {
        // No line of interest has more words.
        let words = line.split_whitespace().take(12).collect_vec();
        match words[..] {
            ["IS-IS", ..] if line.contains("atabase") || line.contains(" LSP ") => {
                self.end_listing(false);
                let levels = [("Level-1", Area::Level1), ("Level-2", Area::Level2)];
                let named = levels.into_iter().find(|(name, _)| line.contains(name));
                self.level = named.map(|(_, level)| level);
            }
            ["Area" | "Tag", name] if name.ends_with(':') => {
                self.end_listing(false);
                self.process = name.trim_end_matches(':');
            }
            [count, "LSPs"] if self.is_frr => {
                let listed = self.lsps.len() - self.listing;
                if whole(count)? as usize > listed {
                    return Err(database::incomplete(&format!(
                        "it has {listed} of {count} LSPs"
                    )));
                }
                self.end_listing(true);
            }
            ["1" | "2" | "*" | "1,2", id, name] | ["1" | "2", "*", id, name] | [id, name]
                if is_system_id(id) =>
            {
                self.hostnames.insert((name, id.to_ascii_lowercase()));
            }
            // Junos, which is refused by name if the file has nothing else.
            [_, "Sequence:", ..] => {}
            [id, ..] if lsp_id(id).is_some() => return self.header(&words, at),
            _ if terminal::is_prompt(line)
                || line.starts_with("OSPF")
                || line.starts_with("LS ") =>
            {
                self.end_listing(false);
                self.process = "";
            }
            _ if self.in_lsp => return self.tlv(line),
            _ => {}
        }
        Ok(())
    }

    fn end_listing(&mut self, is_counted: bool) {
        let listing = &mut self.lsps[self.listing..];
        let is_bare = |lsp: &Advertisement| lsp.adjacencies.is_empty() && lsp.prefixes.is_empty();
        if listing.iter().all(|lsp| is_bare(lsp) && lsp.name.is_none()) {
            // Without `detail`, the command prints only the headers.
            let purged = self.lsps.split_off(self.listing);
            self.lsps
                .extend(purged.into_iter().filter(|lsp| lsp.withdrawn));
        } else if let [others @ .., last] = listing {
            // FRR prints prefixes after neighbours, so only an LSP that breaks off is alone in lacking them.
            let mut routers = others.iter().filter(|lsp| is_first(lsp)).peekable();
            let is_usual = routers.peek().is_some() && routers.all(|lsp| !lsp.prefixes.is_empty());
            last.cut = self.is_frr
                && !is_counted
                && is_usual
                && is_first(last)
                && last.prefixes.is_empty();
        }
        let listed = self.listing..self.lsps.len();
        self.listings
            .extend(Some(listed).filter(|listed| !listed.is_empty()));
        (self.listing, self.in_lsp, self.is_frr) = (self.lsps.len(), false, false);
    }

    /// `ams.00-00 * 322 0x00000004 0x900b 1085 0/0/0`. IOS has no length before the sequence number.
    fn header(&mut self, words: &[&str], at: usize) -> Result<(), Cause> {
        let first = (1..words.len()).find(|&index| words[index].starts_with("0x"));
        let Some(((vertex, part), first)) = lsp_id(words[0]).zip(first) else {
            return Ok(());
        };
        let bits = words[words.len() - 1].split('/').collect_vec();
        let (&[sequence, _, holdtime, .., _], &[_, _, overload @ ("0" | "1")]) =
            (&words[first..], &bits[..])
        else {
            let expected = "an LSP's header as FRR or IOS prints it, which ends with ATT/P/OL";
            return Err(Cause::expected(expected, &words.join(" ")));
        };
        let heading =
            "no heading such as `IS-IS Level-2 link-state database` gives the level of this LSP";
        let level = self.level.ok_or_else(|| Cause::Missing(heading.into()))?;
        let kind = if vertex.ends_with(".00") {
            Kind::Router
        } else {
            Kind::Lan
        };
        let mut lsp = Advertisement::new(at, level, kind, vertex.into());
        (lsp.part, lsp.process) = (part, excerpt(self.process));
        lsp.sequence = fields::hexadecimal(sequence)?.into();
        // A purged LSP shows in brackets how long it is still kept.
        lsp.withdrawn = holdtime.starts_with('(') || holdtime.split(['/', '(']).next() == Some("0");
        lsp.overloaded = overload == "1";
        self.is_frr = words[first - 1].parse::<u32>().is_ok();
        (self.in_lsp, self.in_adjacency) = (true, false);
        database::add(&mut self.lsps, lsp)
    }

    fn tlv(&mut self, line: &str) -> Result<(), Cause> {
        let (key, value) = fields::split(line);
        let Some(lsp) = self.lsps.last_mut() else {
            return Ok(());
        };
        let reached = match &*key {
            "hostname" => {
                lsp.name.get_or_insert_with(|| value.into());
                return Ok(());
            }
            "ipv4 interface address" | "ip address" | "te router id" | "router id" => {
                lsp.addresses.extend(fields::address(value));
                return Ok(());
            }
            // IOS: `Metric: 10  IS-Extended ber.00`.
            "metric" => match value.split_whitespace().take(4).collect_vec()[..] {
                [metric, what, target] => Some((what, target.into(), metric)),
                [metric, "IP", address, mask] => Some(("IP", format!("{address}/{mask}"), metric)),
                [_, "IS", topology, _] if topology.starts_with('(') => None,
                [_, "IS" | "IS-Extended", ..] | [_] | [] => {
                    return Err(Cause::expected("a metric and a neighbour", line));
                }
                _ => None,
            },
            // FRR: `Extended Reachability: 0000.0000.0002.00 (Metric: 10)`.
            _ if key.ends_with("reachability") => {
                let parts = value
                    .split_once("(Metric:")
                    .filter(|(_, rest)| rest.contains(')'));
                let (target, metric) =
                    parts.ok_or_else(|| Cause::expected("`(Metric: N)`", line))?;
                Some((&*key, first_word(target).into(), metric))
            }
            _ if key.starts_with("is neighbor") || key == "extended is" => {
                return Err(Cause::expected("a neighbour as FRR or IOS prints it", line));
            }
            _ => {
                let link = lsp.adjacencies.last_mut().filter(|_| self.in_adjacency);
                return link.map_or(Ok(()), |link| fields::set_attribute(link, &key, value));
            }
        };
        self.in_adjacency = false;
        // What is left out belongs to IPv6, to another topology, or to another level.
        match reached {
            Some((
                what @ ("IS" | "is reachability" | "IS-Extended" | "extended reachability"),
                to,
                metric,
            )) => {
                if split_id(&to).is_none() {
                    return Err(Cause::expected("a neighbour such as `ber.00`", &to));
                }
                lsp.adjacencies.push(Adjacency {
                    to,
                    metric: whole(metric)?,
                    narrow: matches!(what, "IS" | "is reachability"),
                    ..Adjacency::default()
                });
                self.in_adjacency = true;
            }
            Some((
                "IP" | "IP-Extended" | "ip reachability" | "extended ip reachability",
                prefix,
                metric,
            )) => {
                let subnet = prefix.split_once('/');
                let subnet = subnet.and_then(|(address, mask)| {
                    Some(Subnet::new(
                        address.parse().ok()?,
                        fields::prefix_length(mask)?,
                    ))
                });
                lsp.prefixes.extend(subnet.zip(whole(metric).ok()));
            }
            _ => {}
        }
        Ok(())
    }
}

/// `ams.00-01` is fragment 1 of `ams.00`.
fn lsp_id(word: &str) -> Option<(&str, u32)> {
    let (vertex, fragment) = word.trim_end_matches('*').rsplit_once('-')?;
    split_id(vertex).filter(|_| fragment.len() == 2)?;
    Some((vertex, u32::from_str_radix(fragment, 16).ok()?))
}

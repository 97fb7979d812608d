//! `show ip ospf database router`, `network` and `opaque-area`, as FRR and IOS print them.

use super::database::{self, Adjacency, Advertisement, Kind};
use super::fields::{self, first_word, whole};
use super::ospf::{Lsa, MAX_AGE, RouterLink};
use super::terminal;
use crate::Area;
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::{Cause, ReadError};

/// The bytes of a network LSA before its routers, which take 4 each.
const NETWORK_HEADER: usize = 24;

pub(super) fn read(source: &Source, all: &mut Vec<Advertisement>) -> Result<(), ReadError> {
    let mut reader = Reader {
        source,
        all,
        area: None,
        process: "",
        is_version_3: false,
        open: None,
    };
    for line in terminal::lines(&source.text) {
        reader.line(line)?;
    }
    reader.close(true)
}

struct Reader<'a, 'b> {
    source: &'a Source<'a>,
    all: &'b mut Vec<Advertisement>,
    area: Option<Area>,
    process: &'a str,
    is_version_3: bool,
    open: Option<Open<'a>>,
}

/// The LSA whose lines are being read.
#[derive(Default)]
struct Open<'a> {
    at: usize,
    lsa: Lsa<'a>,
    length: usize,
    /// FRR lists a TE link's addresses on lines of their own, after this key.
    address_key: String,
}

impl<'a> Reader<'a, '_> {
    fn line(&mut self, line: &'a str) -> Result<(), ReadError> {
        let (key, value) = fields::split(line);
        let area = line.split_once("(Area ").filter(|(title, _)| {
            ["Link States", "Opaque-LSA"]
                .iter()
                .any(|end| title.trim_end().ends_with(end))
        });
        if let Some((_, area)) = area {
            self.close(true)?;
            let fault = |_| self.source.error_at(line, Cause::expected("an area", area));
            self.area = Some(first_word(area).parse().map_err(fault)?);
        } else if key.starts_with("ospf") && key.contains(" router with id") {
            self.close(true)?;
            self.is_version_3 = key.starts_with("ospfv3");
            if let Some(start) = line.find("Process ID") {
                self.process = line[start..].trim_end_matches(')');
            }
        } else if matches!(&*key, "vrf name" | "ospf instance") {
            self.close(true)?;
            self.process = line;
        } else if terminal::is_prompt(line) || line.starts_with("IS-IS") {
            self.close(true)?;
            self.process = "";
        } else if !self.is_version_3 {
            let is_typed = |open: &Open| !open.lsa.kind.is_empty();
            if key == "ls age" || (key == "ls type" && self.open.as_ref().is_none_or(is_typed)) {
                self.close(false)?;
                let at = self.source.offset(line);
                self.open = Some(Open {
                    at,
                    ..Open::default()
                });
            }
            if let Some(open) = &mut self.open {
                let read = open.field(&key, value);
                read.map_err(|cause| self.source.error_at(line, cause))?;
            }
        }
        Ok(())
    }

    /// `is_last` if no LSA follows at once, which is where a pager or a copy may have stopped.
    fn close(&mut self, is_last: bool) -> Result<(), ReadError> {
        let Some(Open {
            at, lsa, length, ..
        }) = self.open.take()
        else {
            return Ok(());
        };
        let fault = |cause| self.source.error(at, cause);
        let Some(mut lsa) = lsa.interpret(at, self.area).map_err(fault)? else {
            return Ok(());
        };
        let routers = lsa.adjacencies.len();
        let is_short = routers == 0 || NETWORK_HEADER + 4 * routers < length;
        lsa.cut |= is_last && lsa.kind == Kind::Lan && is_short;
        lsa.process = excerpt(self.process);
        database::add(self.all, lsa).map_err(fault)
    }
}

impl<'a> Open<'a> {
    fn field(&mut self, key: &str, value: &'a str) -> Result<(), Cause> {
        let lsa = &mut self.lsa;
        match key {
            "ls age" if value.starts_with("MAXAGE") => lsa.age = Some(MAX_AGE),
            "ls age" => lsa.age = Some(whole(value)?),
            "ls type" => lsa.kind = value,
            // The rest of an LSA follows its type.
            _ if lsa.kind.is_empty() => {}
            "link state id" => lsa.id = value,
            "advertising router" => lsa.router = value,
            "ls seq number" => lsa.sequence = Some(value),
            "length" if self.length == 0 => self.length = whole(value)? as usize,
            _ if lsa.kind.contains("Opaque") => return self.opaque_field(key, value),
            "number of links" => lsa.link_count = Some(whole(value)?),
            "network mask" => lsa.mask = fields::prefix_length(value),
            "attached router" => lsa.attached.push(value),
            "link connected to" => lsa.links.push(RouterLink {
                kind: value,
                ..RouterLink::default()
            }),
            _ => match lsa.links.last_mut().filter(|link| link.metric.is_none()) {
                Some(link) if key.starts_with("(link id)") => link.id = value,
                Some(link) if key.starts_with("(link data)") => link.data = value,
                Some(link) if key.starts_with("tos 0 metric") => link.metric = Some(whole(value)?),
                _ => {}
            },
        }
        Ok(())
    }

    fn opaque_field(&mut self, key: &str, value: &'a str) -> Result<(), Cause> {
        let lsa = &mut self.lsa;
        if lsa.id.starts_with("4.") && key == "hostname" {
            lsa.hostname = lsa.hostname.or(Some(value));
        }
        if !lsa.id.starts_with("1.") {
            return Ok(());
        }
        if key == "link-type" || key.starts_with("link connected to") {
            lsa.te_links.push(Adjacency::default());
        }
        let Some(link) = lsa.te_links.last_mut() else {
            return Ok(());
        };
        match key {
            "link-id" | "link id" => link.to = fields::address(value)?.to_string(),
            "#0" => fields::set_attribute(link, &self.address_key, value)?,
            _ if key.ends_with("address(es)") => self.address_key = key.into(),
            _ => fields::set_attribute(link, key, value)?,
        }
        Ok(())
    }
}

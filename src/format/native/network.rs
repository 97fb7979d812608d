//! The sections of a native network file.

use std::collections::{HashMap, HashSet};

use nom::Parser;
use nom::bytes::complete::take_till1;
use nom::character::complete::char;
use nom::combinator::{not, opt};

use super::records::{self, finish, per_direction};
use super::section::Section;
use super::tokens::{
    Fault, Name, Parsed, expect, gap, invalid, locate, name, open, rest_of_line, section_start,
    skip_group, until_close, value,
};
use super::{VERSION, header};
use crate::format::draft::{Direction, Draft, DraftDemand, DraftLink};
use crate::format::error::excerpt;
use crate::format::source::Source;
use crate::format::units::TrafficUnit;
use crate::format::{Cause, ReadError, limits, names, number};
use crate::network::{Area, Protocol};

/// Reads a network or a demand matrix; `wanted` says which, for the error if it is neither.
pub(in crate::format) fn read(source: &Source, wanted: &str) -> Result<Draft, ReadError> {
    let mut reader = Reader {
        source,
        draft: Draft::new("SNDlib native"),
        seen: HashSet::new(),
        links: HashMap::new(),
        demands: HashMap::new(),
    };
    reader.file(wanted).map_err(|error| locate(source, error))?;
    if reader.seen.is_empty() {
        return Err(source.refuse(super::no_sections()));
    }
    Ok(reader.draft)
}

struct Reader<'a> {
    source: &'a Source<'a>,
    draft: Draft,
    /// The sections so far, each with its matrix.
    seen: HashSet<(Section, u16)>,
    /// Positions by id. They are filled only if a section refers to them.
    links: HashMap<String, usize>,
    /// By matrix and id; `None` where an id repeats.
    demands: HashMap<(u16, String), Option<usize>>,
}

impl<'a> Reader<'a> {
    fn file(&mut self, wanted: &str) -> Parsed<'a, ()> {
        let (mut input, ()) = header(&self.source.text, "network", wanted)?;
        // Sections come in any order, so those that refer to links and demands are read last.
        let mut later = Vec::new();
        loop {
            (input, ()) = gap(input)?;
            if input.is_empty() {
                break;
            }
            let (body, (title, argument)) = section_start(input)?;
            let Some(section) = Section::named(title) else {
                self.draft
                    .note(format!("skipped the unknown section {}", excerpt(title)));
                (input, ()) = skip_group(title, body, 1)?;
                continue;
            };
            let matrix = matrix(section, argument)?;
            if !self.seen.insert((section, matrix)) {
                return Err(invalid(title, Cause::duplicate("section", title)));
            }
            (input, ()) = match section {
                Section::Meta => until_close(title, body, |line| self.meta(line)),
                Section::Nodes => until_close(title, body, |line| self.node(line)),
                Section::Lans => until_close(title, body, |line| self.lan(line)),
                Section::Links => until_close(title, body, |line| self.link(line)),
                Section::Demands => until_close(title, body, |line| self.demand(line, matrix)),
                Section::AdmissiblePaths => until_close(title, body, |line| self.paths(line)),
                Section::LinkConfigurations | Section::Routings => Err(invalid(
                    title,
                    Cause::wrong_kind("an SNDlib solution", wanted),
                )),
                _ => {
                    later.push((section, matrix, title, body));
                    until_close(title, body, pass_over)
                }
            }?;
        }
        for (section, matrix, title, body) in later {
            let mut given = HashSet::new();
            until_close(title, body, |line| {
                self.attribute(line, section, matrix, &mut given)
            })?;
        }
        Ok((input, ()))
    }

    /// `key = text`, where the text may hold anything.
    fn meta(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let key = take_till1(|c| matches!(c, '=' | '\n'));
        let line = (key, char('='), rest_of_line);
        let (rest, (key, _, whole)) = expect("`key = text`", line)(input)?;
        let text = whole
            .split('#')
            .next()
            .unwrap_or(whole)
            .trim()
            .to_lowercase();
        let refuse = |what| Err(invalid(whole, Cause::expected(what, &text)));
        match (&*key.trim().to_lowercase(), &*text) {
            ("unit", unit) => {
                self.draft.capacity_unit = TrafficUnit::from_sndlib(unit);
                self.draft.volume_unit = self.draft.capacity_unit;
            }
            ("links", "directed") => self.draft.direction = Direction::Directed,
            ("links", "bidirected") => self.draft.direction = Direction::Bidirected,
            ("links", _) => return refuse("`directed` or `bidirected`"),
            ("parallel_links", "bundled") => self.draft.bundle = true,
            ("parallel_links", _) => return refuse("`bundled`"),
            ("coordinates", kind) => self.draft.pixels = kind == "pixel",
            ("protocol", name) => self.draft.protocol = Protocol::named(name),
            ("max_path_weight", most) => match most.parse() {
                Ok(most) => self.draft.max_path_weight = Some(most),
                Err(_) => return refuse("a whole number"),
            },
            ("uspr_format", version) if version != VERSION => {
                return refuse("a version that this program reads");
            }
            _ => {}
        }
        Ok((rest, ()))
    }

    fn node(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, node) = records::node(input)?;
        if node.tagged {
            self.draft
                .note("ignored words after the coordinates of nodes".into());
        }
        let at = self.source.offset(input);
        let declared = self.draft.declare(&node.id.text, node.position, at);
        declared.map_err(|cause| invalid(input, cause))?;
        Ok((rest, ()))
    }

    fn lan(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, id) = expect("a node id", name)(input)?;
        let node = self.draft.mention(&id.text, self.source.offset(input));
        self.draft.nodes[node.map_err(|cause| invalid(input, cause))?].lan = true;
        finish(rest)
    }

    fn ends(&mut self, ends: [Name<'a>; 2], rest: &'a str) -> Parsed<'a, [usize; 2]> {
        let [from, to] = ends.map(|end| {
            let index = self.draft.mention(&end.text, self.source.offset(end.at));
            index.map_err(|cause| invalid(end.at, cause))
        });
        Ok((rest, [from?, to?]))
    }

    fn link(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, link) = records::link(input)?;
        let (rest, ends) = self.ends(link.ends, rest)?;
        let added = self.draft.add_link(DraftLink {
            at: self.source.offset(input),
            name: link.id.text.into(),
            ends,
            installed: link.installed,
            first_module: link.first_module,
            ..DraftLink::default()
        });
        Ok((rest, added.map_err(|cause| invalid(input, cause))?))
    }

    fn demand(&mut self, input: &'a str, matrix: u16) -> Parsed<'a, ()> {
        let (rest, demand) = records::demand(input)?;
        let (rest, ends) = self.ends(demand.ends, rest)?;
        let added = self.draft.add_demand(DraftDemand {
            name: demand.id.text.into(),
            ends,
            matrix,
            volume: demand.volume,
            max_delay: None,
            max_hops: demand.max_hops,
        });
        Ok((rest, added.map_err(|cause| invalid(input, cause))?))
    }

    /// `demand ( {path ( link+ )}+ )`, over any number of lines.
    fn paths(&mut self, input: &'a str) -> Parsed<'a, ()> {
        self.draft.note(super::PATHS_IGNORED.into());
        let (body, _) = (expect("a demand id", name), gap, expect("`(`", open)).parse(input)?;
        until_close(input, body, |path| {
            let (links, _) = (opt(name), gap, expect("`(`", open)).parse(path)?;
            until_close(path, links, |link| {
                expect("a link id", name).map(drop).parse(link)
            })
        })
    }

    /// A line of one of our own sections. `given` holds the links or demands that it has named.
    fn attribute(
        &mut self,
        input: &'a str,
        section: Section,
        matrix: u16,
        given: &mut HashSet<usize>,
    ) -> Parsed<'a, ()> {
        let (rest, id) = expect("an id", name)(input)?;
        let index = match section {
            Section::DemandDelays => self.find_demand(matrix, &id.text),
            _ => self.find_link(&id.text),
        };
        let index = index.map_err(|cause| invalid(input, cause))?;
        if !given.insert(index) {
            return Err(invalid(input, Cause::duplicate("the value for", &id.text)));
        }
        let (links, demands) = (&mut self.draft.links, &mut self.draft.demands);
        let (rest, ()) = match section {
            Section::DemandDelays => value("a delay bound", number::decimal)
                .map(|bound| demands[index].max_delay = Some(bound))
                .parse(rest)?,
            Section::LinkDelays => value("a delay", number::decimal)
                .map(|delay| links[index].delay = Some(delay))
                .parse(rest)?,
            Section::LinkWeights => per_direction(|input| value("a weight", number::whole)(input))
                .map(|weights| links[index].weights = weights)
                .parse(rest)?,
            Section::LinkAreas => value("an area", area)
                .map(|area| links[index].area = Some(area))
                .parse(rest)?,
            Section::LinkInterfaces => per_direction(interface)
                .map(|names| links[index].interfaces = names)
                .parse(rest)?,
            _ => {
                links[index].one_way = true;
                if self.draft.direction == Direction::Unstated {
                    self.draft.direction = Direction::Bidirected;
                }
                (rest, ())
            }
        };
        finish(rest)
    }

    fn find_link(&mut self, id: &str) -> Result<usize, Cause> {
        if self.links.is_empty() {
            let names = self.draft.links.iter().map(|link| link.name.clone());
            self.links = names.zip(0..).collect();
        }
        self.links
            .get(id)
            .copied()
            .ok_or_else(|| Cause::unknown("link", id))
    }

    fn find_demand(&mut self, matrix: u16, id: &str) -> Result<usize, Cause> {
        if self.demands.is_empty() {
            self.demands.reserve(self.draft.demands.len());
            for (index, demand) in self.draft.demands.iter().enumerate() {
                let entry = self.demands.entry((demand.matrix, demand.name.clone()));
                entry.and_modify(|only| *only = None).or_insert(Some(index));
            }
        }
        let found = self.demands.get(&(matrix, id.into()));
        found
            .ok_or_else(|| Cause::unknown("demand", id))?
            .ok_or_else(|| {
                Cause::Ambiguous(format!(
                    "several demands are called `{}`: rename them",
                    excerpt(id)
                ))
            })
    }
}

/// The matrix that a section belongs to, counted from 0: `DEMANDS 2 (` opens the second.
fn matrix<'a>(section: Section, argument: Option<Name<'a>>) -> Result<u16, nom::Err<Fault<'a>>> {
    let Some(Name { at, text }) = argument.filter(|_| section != Section::Routings) else {
        return Ok(0);
    };
    let numbered = matches!(section, Section::Demands | Section::DemandDelays);
    match number::whole::<usize>(&text) {
        Ok(number @ 1..) if numbered => limits::MATRICES.check(number).map(|()| number as u16 - 1),
        _ => Err(Cause::expected("`(`", &text)),
    }
    .map_err(|cause| invalid(at, cause))
}

/// One token of a section that is read later.
fn pass_over(input: &str) -> Parsed<'_, ()> {
    expect("an id and its value", (name, not(open)))
        .map(drop)
        .parse(input)
}

fn area(text: &str) -> Result<Area, Cause> {
    (text.parse()).map_err(|_| Cause::expected("an OSPF area, `level-1` or `level-2`", text))
}

fn interface(input: &str) -> Parsed<'_, String> {
    let (rest, Name { at, text }) = expect("an interface name", name)(input)?;
    names::check(&text).map_err(|cause| invalid(at, cause))?;
    Ok((rest, text.into()))
}

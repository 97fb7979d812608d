//! Columns of words that say yes or no: whether a row is in service, and whether it holds both ways.

use itertools::Itertools;

use super::cells::Cell;
use super::role::{Role, is_one_of, role};
use super::row::{Column, Row};
use super::sheet::Table;
use crate::format::error::excerpt;
use crate::format::{Cause, ReadError};

const OF_LINK: &str = "is link circuit demand admin administrative oper operational interface if \
                       port line protocol service lifecycle ospf isis adjacency neighbor \
                       a b z end side local remote from to";
const STATUS: Role = role("status", &["status"], OF_LINK);
/// These are a status only if they hold one: a `state` may be Ohio.
const STATE: Role = role(
    "status",
    &["state phase stage condition lifecycle admin oper"],
    OF_LINK,
);
const ENABLED: Role = role(
    "status",
    &["enabled enable active up inservice live operational inuse"],
    "is link admin oper",
);
const DISABLED: Role = role(
    "status",
    &["disabled shutdown down inactive decommissioned planned outofservice deleted failed"],
    "is link admin oper",
);
/// These are a status only if they hold yes or no in letters: `available` may be a capacity.
const USABLE: Role = role("status", &["available usable"], "is link");
const UNUSABLE: Role = role(
    "status",
    &["drained maintenance passive"],
    "is in link ospf isis",
);
const DIRECTION: Role = role("direction", &["direction directionality dir"], "link type");
const TWO_WAY: Role = role(
    "direction",
    &["bidirectional bidirected bidir twoway bothways undirected"],
    "is",
);
const ONE_WAY: Role = role("direction", &["unidirectional directed oneway"], "is");

const UP: &str = "up active live inservice is operational production prod enabled online connected \
                  ok on installed inuse deployed provisioned lit running existing current full \
                  owned leased rented measured estimated";
const DOWN: &str = "down admindown administrativelydown adminshut lowerlayerdown inactive disabled \
                    errdisabled shutdown shut off offline outofservice oos notinservice failed \
                    disconnected notconnected notconnect drained decommissioned decommissioning \
                    decom deprovisioning deprovisioned retired removed deleted cancelled canceled \
                    ceased terminated planned proposed ordered pending provisioning future \
                    underconstruction";

fn boolean(text: &str) -> Option<bool> {
    match &*text.to_lowercase() {
        "yes" | "y" | "true" | "1" | "1.0" => Some(true),
        "no" | "n" | "false" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

/// What a status such as `active`, `Planned` or `up/down` says, if we know it.
fn in_service(text: &str) -> Option<bool> {
    let mut parts = text.split(['/', ',', '(']);
    if parts.clone().any(|part| is_one_of(part, DOWN)) {
        return Some(false);
    }
    let is_up = parts.next().is_some_and(|part| is_one_of(part, UP));
    is_up.then_some(true).or_else(|| boolean(text))
}

fn is_two_way(text: &str) -> Option<bool> {
    let two = "both bothways bi bidir bidirectional bidirected twoway duplex undirected symmetric";
    let one = "uni unidirectional directed oneway simplex";
    let yes = is_one_of(text, two) || ["<->", "<=>", "↔"].contains(&text);
    (yes || is_one_of(text, one) || ["->", "→"].contains(&text)).then_some(yes)
}

type Reading = fn(&str) -> Option<bool>;

/// A kind of column, how its words are read, and which of them show that it is of this kind.
pub type Kind = (&'static Role, Reading, fn(&str) -> bool);

/// The columns, and the attributes of graphs, that say what is in service.
pub const STATUS_KINDS: [Kind; 6] = [
    (&STATUS, in_service, |_| true),
    (&ENABLED, in_service, is_mark),
    (&DISABLED, is_not_marked, is_mark),
    (&STATE, in_service, is_word),
    (&USABLE, in_service, is_yes_or_no),
    (&UNUSABLE, is_not_marked, is_yes_or_no),
];

fn is_not_marked(text: &str) -> Option<bool> {
    boolean(text).map(|yes| !yes).or_else(|| in_service(text))
}

fn is_word(text: &str) -> bool {
    in_service(text).is_some() && boolean(text).is_none()
}

fn is_yes_or_no(text: &str) -> bool {
    boolean(text).is_some() && text.starts_with(char::is_alphabetic)
}

fn is_mark(text: &str) -> bool {
    in_service(text).is_some() || is_one_of(text, "x")
}

/// The columns that answer one question about each row.
pub(super) struct Answers(Vec<(Column, Reading, String)>);

impl Answers {
    pub fn in_service(table: &mut Table) -> Result<Self, ReadError> {
        Self::find(table, &STATUS_KINDS)
    }

    pub fn two_way(table: &mut Table) -> Result<Self, ReadError> {
        // A row against its own `from` and `to` is refused, since it could mean either way.
        let matters = |text: &str| {
            is_two_way(text).is_some() || is_one_of(text, "za ba ztoa btoa reverse backward")
        };
        let kinds: [Kind; 3] = [
            (&DIRECTION, is_two_way, matters),
            (&TWO_WAY, boolean, |_| true),
            (
                &ONE_WAY,
                |text| boolean(text).map(|yes| !yes),
                |text| boolean(text).is_some(),
            ),
        ];
        Self::find(table, &kinds)
    }

    fn find(table: &mut Table, kinds: &[Kind]) -> Result<Self, ReadError> {
        let (role, read, _) = kinds[0];
        let mut found = Vec::from_iter(table.chosen(role).into_iter().map(|index| (index, read)));
        let guessed = if found.is_empty() { kinds } else { &[] };
        for &(role, read, matters) in guessed {
            for index in table.fitting(role) {
                let text = |row: Vec<Cell>| row.get(index).map(Cell::new_name).unwrap_or_default();
                // One unknown word in all rows tells none of them apart.
                let only = table.rows().map(text).all_equal_value().ok();
                if only.is_none_or(|word| read(&word).is_some())
                    && table.values(index).any(|cell| matters(cell.text()))
                {
                    table.used[index] = true;
                    found.push((index, read));
                }
            }
        }
        let answer = |(index, read)| Ok((table.take(index, role)?, read, table.heading(index)));
        found.into_iter().map(answer).try_collect().map(Self)
    }

    /// The answer for a row, with the cell that gives it. A no wins over a yes.
    pub fn of<'a>(&self, row: &Row<'a>) -> Result<Option<(bool, &'a Cell<'a>)>, ReadError> {
        let mut answer = None;
        for (column, read, heading) in &self.0 {
            let Some(cell) = row.given(*column) else {
                continue;
            };
            let Some(yes) = read(cell.text()) else {
                let words = match column.title == STATUS.title {
                    true => "`up` or `down`",
                    false => "`both` or `one-way`",
                };
                let cause = format!(
                    "`{}` in the column `{heading}` is no {} that we know: write {words}, \
                     or take every row as it stands with `--column 'ignore={heading}'`",
                    excerpt(cell.text()),
                    column.title
                );
                return Err(row.source.error(cell.at, Cause::Ambiguous(cause)));
            };
            if answer.is_none_or(|(earlier, _)| earlier) {
                answer = Some((yes, cell));
            }
        }
        Ok(answer)
    }
}

/// Leaves out the rows that are not in service, and names them.
pub(super) struct Service {
    status: Answers,
    ends: [Column; 2],
    skipped: usize,
    named: Vec<String>,
}

impl Service {
    pub fn new(table: &mut Table, ends: [Column; 2]) -> Result<Self, ReadError> {
        let status = Answers::in_service(table)?;
        Ok(Self {
            status,
            ends,
            skipped: 0,
            named: Vec::new(),
        })
    }

    pub fn skips(&mut self, row: &Row) -> Result<bool, ReadError> {
        let Some((false, status)) = self.status.of(row)? else {
            return Ok(false);
        };
        self.skipped += 1;
        if self.named.len() < 5 {
            let [from, to] = (self.ends).map(|end| excerpt(row.get(end).map_or("", Cell::text)));
            let (line, status) = (row.source.line(row.at()), excerpt(status.text()));
            (self.named).push(format!("{from}->{to} on line {line} is `{status}`"));
        }
        Ok(true)
    }

    /// What was left out of the `links` or `demands`.
    pub fn notice(&self, what: &str) -> Option<String> {
        let ignore = |(_, _, heading): &(_, _, String)| format!("--column 'ignore={heading}'");
        (self.skipped > 0).then(|| {
            format!(
                "left out {} of the {what}, as not in service: {}; `{}` keeps them",
                self.skipped,
                self.named.join(", "),
                self.status.0.iter().map(ignore).join(" ")
            )
        })
    }
}

/// Names the first row that a column without a role seems to take out of service.
pub(super) fn unheeded(table: &Table) -> Option<String> {
    let free = table.free_where(|_, heading| !heading.is_empty());
    free.first()?;
    let is_down = |cell: &&Cell| cell.text().len() > 3 && is_one_of(cell.text(), DOWN);
    table.rows().find_map(|row| {
        let found = |&index: &usize| Some((index, row.get(index).filter(is_down)?));
        let (index, cell) = free.iter().find_map(found)?;
        let (line, heading) = (table.body.source.line(cell.at), table.heading(index));
        Some(format!(
            "line {line} is read although its `{heading}` is `{}`; \
             `--column 'status={heading}'` leaves such rows out",
            excerpt(cell.text())
        ))
    })
}

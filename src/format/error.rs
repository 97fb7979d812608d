//! Why a file cannot be read, and where.

use std::{fmt, io};

use crate::{BuildError, NumberError};

/// A fault in an input file. It prints as `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The file's path, or the name given to [`parse`](super::parse).
    pub file: String,
    /// Counted from 1; `None` where the whole file is at fault.
    pub line: Option<usize>,
    /// In characters, counted from 1.
    pub column: Option<usize>,
    /// What is wrong.
    pub cause: Cause,
}

impl ReadError {
    pub(super) fn whole(file: &str, cause: Cause) -> Self {
        Self {
            file: file.into(),
            line: None,
            column: None,
            cause,
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file)?;
        for number in self.line.iter().chain(&self.column) {
            write!(f, ":{number}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for ReadError {}

/// What is wrong with an input file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The operating system refused to read it.
    #[error("cannot be read: {1}")]
    Io(io::ErrorKind, String),
    /// It holds nothing but blanks.
    #[error("the file is empty")]
    Empty,
    /// It is not text, or its encoding is broken.
    #[error("{0}")]
    Encoding(String),
    /// It is in none of the formats, or holds something else than was asked for.
    #[error("{0}")]
    WrongKind(String),
    /// It breaks the grammar of its format.
    #[error("{0}")]
    Syntax(String),
    /// A section, column, element or value that is needed is not there.
    #[error("{0}")]
    Missing(String),
    /// It can be read in more than one way.
    #[error("{0}")]
    Ambiguous(String),
    /// A number is malformed, negative or out of range.
    #[error(transparent)]
    Number(#[from] NumberError),
    /// A node, link or demand is named that the network does not have.
    #[error("undeclared {what} `{name}`{}", suggestion(similar))]
    #[non_exhaustive]
    Unknown {
        /// `node`, `link` or `demand`.
        what: &'static str,
        /// The name as written.
        name: String,
        /// A declared name that is spelt much like it.
        similar: Option<String>,
    },
    /// Something that must be unique is given again.
    #[error("{what} `{name}` is given twice")]
    Duplicate {
        /// Its kind.
        what: &'static str,
        /// Its name.
        name: String,
    },
    /// A row of weights or a path does not fit the network.
    #[error("{0}")]
    Mismatch(String),
    /// The network has something that changes its routing, and that an instance cannot express.
    #[error("cannot be modelled: {0}")]
    Unsupported(String),
    /// A stated limit is passed.
    #[error("over the limit of {most} {what}")]
    Limit {
        /// The limit.
        most: usize,
        /// What it counts.
        what: &'static str,
    },
    /// The parts do not make an instance.
    #[error(transparent)]
    Build(#[from] BuildError),
    /// There is nothing to route.
    #[error("the network has no demands: supply them with `--demands FILE`")]
    NoDemands,
    /// No link can carry traffic.
    #[error(
        "no link has a capacity: supply one with `--capacity NUMBER`, or in a table with a column `capacity`"
    )]
    NoCapacity,
    /// There is a delay bound, and this link has no delay.
    #[error(
        "a delay bound needs link delays, and link `{0}` has none: \
         add them to the file, or use `--delays geo` or `--delays hops`"
    )]
    NoDelay(String),
    /// Delays by distance were asked for, and the nodes are not places on the globe.
    #[error("`--delays geo` needs longitudes and latitudes, but {0}")]
    NotGeographic(String),
}

fn suggestion(similar: &Option<String>) -> String {
    (similar.as_ref()).map_or(String::new(), |name| format!("; did you mean `{name}`?"))
}

impl Cause {
    pub(super) fn unknown(what: &'static str, name: &str) -> Self {
        Self::misspelt(what, name, None)
    }

    pub(super) fn misspelt(what: &'static str, name: &str, similar: Option<&str>) -> Self {
        Self::Unknown {
            what,
            name: excerpt(name),
            similar: similar.map(excerpt),
        }
    }

    pub(super) fn duplicate(what: &'static str, name: &str) -> Self {
        let name = excerpt(name);
        Self::Duplicate { what, name }
    }

    pub(super) fn expected(what: &str, found: &str) -> Self {
        Self::Syntax(format!("expected {what}, found `{}`", excerpt(found)))
    }

    pub(super) fn wrong_kind(found: &str, wanted: &str) -> Self {
        Self::WrongKind(format!("this is {found}, not {wanted}"))
    }
}

/// The start of a user's text, safe to print on one line of a terminal.
pub(super) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 60;
    let mut shown = String::new();
    for (index, character) in text.chars().take(LENGTH + 1).enumerate() {
        if index == LENGTH {
            shown.push_str("...");
        } else if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The first of a user's `texts`, as a list in a message.
pub(super) fn quoted<'a>(texts: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 20;
    let show = |(index, text)| match index {
        SHOWN => "...".into(),
        _ => format!("`{}`", excerpt(text)),
    };
    itertools::join(texts.take(SHOWN + 1).enumerate().map(show), ", ")
}

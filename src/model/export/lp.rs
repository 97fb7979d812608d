//! The LP format of CPLEX.

use std::io::{self, Write};

use crate::model::formulation::Layout;
use crate::model::program::{Column, Program, Sense};

/// Keeps lines under the 255 characters that the strictest readers take.
const TERMS_PER_LINE: usize = 4;

pub(super) fn write(program: &Program, out: &mut impl Write) -> io::Result<()> {
    let columns = &program.columns;
    let objective = columns[Layout::CONGESTION].name;
    writeln!(out, "Minimize\n congestion: {objective}\nSubject To")?;
    for (row, terms) in program.rows() {
        write!(out, " {}:", row.name)?;
        for (position, &(column, value)) in terms.iter().enumerate() {
            if position > 0 && position % TERMS_PER_LINE == 0 {
                write!(out, "\n  ")?;
            }
            write!(out, " {}", if value < 0.0 { '-' } else { '+' })?;
            if value.abs() != 1.0 {
                write!(out, " {}", value.abs())?;
            }
            write!(out, " {}", columns[column].name)?;
        }
        let sense = match row.sense {
            Sense::AtMost => "<=",
            Sense::Equal => "=",
            Sense::AtLeast => ">=",
        };
        writeln!(out, " {sense} {}", row.rhs)?;
    }
    writeln!(out, "Bounds")?;
    for &Column { name, min, max, .. } in columns.iter().filter(|column| !column.is_binary()) {
        match max {
            Some(max) => writeln!(out, " {min} <= {name} <= {max}")?,
            None => writeln!(out, " {name} >= {min}")?,
        }
    }
    for (section, binary) in [("Binary", true), ("General", false)] {
        let listed = |column: &&Column| column.integer && column.is_binary() == binary;
        for (position, column) in columns.iter().filter(listed).enumerate() {
            if position == 0 {
                writeln!(out, "{section}")?;
            }
            writeln!(out, " {}", column.name)?;
        }
    }
    writeln!(out, "End")
}

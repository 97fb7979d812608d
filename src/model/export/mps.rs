//! Free-format MPS.

use std::io::{self, Write};

use crate::model::formulation::Layout;
use crate::model::program::{Column, Name, Program, Sense};

pub(super) fn write(program: &Program, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "NAME uspr\nROWS\n N congestion")?;
    let mut entries: Vec<Vec<(&Name, f64)>> = vec![Vec::new(); program.columns.len()];
    for (row, terms) in program.rows() {
        let sense = match row.sense {
            Sense::AtMost => 'L',
            Sense::Equal => 'E',
            Sense::AtLeast => 'G',
        };
        writeln!(out, " {sense} {}", row.name)?;
        for &(column, value) in terms {
            entries[column].push((&row.name, value));
        }
    }
    writeln!(out, "COLUMNS")?;
    for integer in [false, true] {
        if integer {
            writeln!(out, " MARKER 'MARKER' 'INTORG'")?;
        }
        let columns = program.columns.iter().zip(&entries).enumerate();
        for (index, (column, entries)) in columns.filter(|(_, (c, _))| c.integer == integer) {
            // A column exists only through its entries.
            if index == Layout::CONGESTION || entries.is_empty() {
                let cost = u8::from(index == Layout::CONGESTION);
                writeln!(out, " {} congestion {cost}", column.name)?;
            }
            for (row, value) in entries {
                writeln!(out, " {} {row} {value}", column.name)?;
            }
        }
    }
    writeln!(out, " MARKER 'MARKER' 'INTEND'\nRHS")?;
    for (row, _) in program.rows().filter(|(row, _)| row.rhs != 0.0) {
        writeln!(out, " rhs {} {}", row.name, row.rhs)?;
    }
    writeln!(out, "BOUNDS")?;
    for &Column { name, min, max, .. } in &program.columns {
        if max == Some(min) {
            writeln!(out, " FX bounds {name} {min}")?;
            continue;
        }
        if min != 0 {
            writeln!(out, " LO bounds {name} {min}")?;
        }
        if let Some(max) = max {
            writeln!(out, " UP bounds {name} {max}")?;
        }
    }
    writeln!(out, "ENDATA")
}

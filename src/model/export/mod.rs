//! Writes the MILP as a file for CPLEX, Gurobi, HiGHS or SCIP.

mod lp;
mod mps;

use std::io::{self, BufWriter, Write};

use super::formulation::{Formulation, MAX_TERMS};
use super::{ModelError, ModelOptions};
use crate::network::Instance;

/// Rises when a variable or row changes its name or meaning.
const VERSION: u32 = 1;
/// The most characters of a user's name in a comment, since readers limit the length of a line.
const MAX_QUOTED: usize = 60;

/// A file format for mixed-integer programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// The LP format of CPLEX.
    Lp,
    /// Free-format MPS.
    Mps,
}

/// Writes the MILP that minimises the congestion `L`.
///
/// Variables and rows are named by position, and comments at the top say which node, arc and pair
/// each position is. The same input gives the same bytes. Nothing is written unless the model
/// can be built.
pub fn export(
    instance: &Instance,
    options: &ModelOptions,
    format: ExportFormat,
    out: &mut dyn Write,
) -> Result<(), ModelError> {
    let model = Formulation::new(instance, options, MAX_TERMS)?;
    let mut out = BufWriter::new(out);
    match format {
        ExportFormat::Lp => {
            write_legend(&model, '\\', &mut out)?;
            lp::write(&model.program, &mut out)?;
        }
        ExportFormat::Mps => {
            write_legend(&model, '*', &mut out)?;
            mps::write(&model.program, &mut out)?;
        }
    }
    Ok(out.flush()?)
}

fn write_legend(model: &Formulation, mark: char, out: &mut impl Write) -> io::Result<()> {
    let instance = model.instance;
    let big_m = model.options.big_m(instance);
    writeln!(out, "{mark} uspr model, version {VERSION}, M = {big_m}")?;
    for line in [
        "L: the congestion",
        "w_A: the weight of arc A",
        "x_P_A: whether the path of pair P uses arc A",
        "u_T_A: whether a path to node T uses arc A",
        "r_T_V: the potential of node V toward node T",
    ] {
        writeln!(out, "{mark} {line}")?;
    }
    for (index, node) in instance.nodes().iter().enumerate() {
        writeln!(out, "{mark} node {index}: {}", quoted(&node.name))?;
    }
    for (index, arc) in instance.arcs().iter().enumerate() {
        let (from, to) = (arc.from.index(), arc.to.index());
        let link = quoted(&instance[arc.link].name);
        writeln!(out, "{mark} arc {index}: node {from} to {to}, link {link}")?;
    }
    for (index, pair) in instance.pairs().iter().enumerate() {
        let (from, to) = (pair.source.index(), pair.target.index());
        let name = quoted(&instance[pair.first_demand].name);
        writeln!(
            out,
            "{mark} pair {index}: node {from} to {to}, demand {name}"
        )?;
    }
    Ok(())
}

/// The name in printable ASCII, so that it cannot end the comment.
fn quoted(name: &str) -> String {
    let mut escaped = name.escape_default();
    let start: String = escaped.by_ref().take(MAX_QUOTED).collect();
    let more = if escaped.next().is_some() { "..." } else { "" };
    format!("\"{start}{more}\"")
}

//! Reads and writes networks, demands, weights and paths.
//!
//! The format is recognised from the content: SNDlib native or XML, REPETITA, CSV, GraphML, GML,
//! NetworkX node-link JSON, or a link-state dump. `docs/input.md` describes them.
//!
//! ```
//! use uspr::format::{ReadOptions, parse};
//!
//! let text = "NODES (\n A\n B\n)\n\
//!             LINKS (\n L1 ( A B ) 10 0 0 0 ( )\n)\n\
//!             DEMANDS (\n D1 ( A B ) 1 2.5 UNLIMITED\n)\n";
//! let network = parse("pair.txt", text.as_bytes(), &ReadOptions::default())?;
//! assert_eq!(network.instance.arcs().len(), 2);
//! # Ok::<(), uspr::format::ReadError>(())
//! ```

mod all_pairs;
mod areas;
mod detect;
mod direction;
mod draft;
mod error;
mod foreign;
pub(crate) mod geo;
mod gml;
mod graph;
mod json;
mod lans;
pub(crate) mod limits;
mod link_lists;
mod lsdb;
mod memory;
mod names;
mod native;
mod network;
mod number;
mod options;
mod paths;
mod repetita;
mod resolve;
mod rules;
mod save;
mod source;
mod table;
mod traffic;
mod units;
mod weights;
mod xml;

use std::path::{Path, PathBuf};

use detect::{Syntax, recognise};
use draft::Draft;
pub use error::{Cause, ReadError};
pub use link_lists::{parse_groups, parse_link_list, read_groups, read_link_list};
#[doc(hidden)]
pub use memory::{is_in_memory, with_files};
pub use native::{write_native, write_solution};
pub use network::Network;
pub use options::{Capacity, ColumnChoice, Delays, Links, OptionError, Quantity, ReadOptions};
pub use paths::{parse_paths, read_paths, write_paths, write_shares};
pub use save::save;
pub(crate) use save::save_with;
pub use source::open;
use source::{Source, load};
pub use weights::{parse_weights, read_weights, write_weights};

/// Reads a network file.
///
/// A REPETITA graph takes its demands from [the file beside it](demands_beside), unless `options`
/// give others. Here and wherever a file is read, `-` is standard input.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Network, ReadError> {
    let path = path.as_ref();
    let (name, bytes) = (path.display().to_string(), load(path)?);
    let source = Source::decode(&name, &bytes)?;
    let mut draft = read_draft(&source, options)?;
    let mut options = options.clone();
    let given = !options.demands.is_empty() || options.all_pairs.is_some();
    if let Some(beside) =
        demands_beside(path).filter(|_| draft.format == repetita::FORMAT && !given)
    {
        draft.note(format!("took the demands from {}", beside.display()));
        let next = path.with_extension("0001.demands");
        if next.is_file() {
            let next = next.display();
            draft.note(format!(
                "{next} is not read: give each matrix with `--demands`"
            ));
        }
        options.demands.push(beside);
    }
    finish(draft, &source, &options)
}

/// The demands of the REPETITA graph `NAME.graph`: `NAME.demands`, or else `NAME.0000.demands`.
pub fn demands_beside(graph: &Path) -> Option<PathBuf> {
    let files = ["demands", "0000.demands"].map(|ending| graph.with_extension(ending));
    files
        .into_iter()
        .find(|file| is_in_memory(file) || file.is_file())
}

/// Reads a network from memory. `name` stands for the file in errors.
pub fn parse(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Network, ReadError> {
    let source = Source::decode(name, bytes)?;
    finish(read_draft(&source, options)?, &source, options)
}

fn read_draft(source: &Source, options: &ReadOptions) -> Result<Draft, ReadError> {
    let mut draft = match recognise(source)? {
        Syntax::Dump => lsdb::read(source, options)?,
        Syntax::Native => native::read(source, "a network")?,
        Syntax::Xml => xml::network::read_either(source, options)?,
        Syntax::Json => json::node_link::read(source, options)?,
        Syntax::Gml => gml::read(source, options)?,
        Syntax::Repetita => repetita::read_graph(source)?,
        Syntax::Table => table::links::read(source, options)?,
    };
    draft.notices.splice(..0, source.notice.clone());
    Ok(draft)
}

fn finish(mut draft: Draft, source: &Source, options: &ReadOptions) -> Result<Network, ReadError> {
    rules::validate(&mut draft, source)?;
    let area = areas::select(&mut draft, source, options.area)?;
    let settled = traffic::settle(&mut draft, source, options);
    let demand_rules = areas::check_demands(settled, &draft, source, area)?;
    lsdb::settle(&mut draft, source, options)?;
    rules::apply(draft, source, options, demand_rules)
}

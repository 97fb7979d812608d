//! Gives a network its demands: its own, or those of other files, in the unit of its capacities.

use std::path::Path;

use super::detect::{Syntax, recognise};
use super::draft::{Draft, DraftDemand, DraftLink};
use super::error::{excerpt, quoted};
use super::names::Lookup;
use super::source::{Source, load};
use super::units::TrafficUnit;
use super::{
    Capacity, Cause, ReadError, ReadOptions, all_pairs, json, limits, native, number, repetita,
    table, xml,
};

/// Settles the demands of `network`, and returns the rules that applied.
pub(super) fn settle(
    network: &mut Draft,
    source: &Source,
    options: &ReadOptions,
) -> Result<Vec<String>, ReadError> {
    let files = &options.demands;
    limits::MATRICES
        .check(files.len())
        .map_err(|cause| source.refuse(cause))?;
    let uniform = matches!(options.capacity, Capacity::Uniform(_));
    // Capacities that are absent, or from the command line, take the unit of the volumes.
    let empty = |link: &DraftLink| link.installed.is_zero() && link.first_module.is_zero();
    let mut free_unit = uniform || network.links.iter().all(empty);
    if let Capacity::Rate(_) = options.capacity {
        (network.capacity_unit, free_unit) = (TrafficUnit::PerValue, false);
    }
    let mut rules = Vec::new();
    if let Some(volume) = options.all_pairs {
        if !files.is_empty() {
            let cause = "`--all-pairs` and `--demands` both replace the demands: give one";
            return Err(source.refuse(Cause::Ambiguous(cause.into())));
        }
        let demands = all_pairs::demands(network, volume.value);
        network.demands = demands.map_err(|cause| source.refuse(cause))?;
        network.unknown_volume_unit = None;
        network.volume_unit = match (volume.has_unit, free_unit) {
            (true, _) => TrafficUnit::PerValue,
            (false, true) => TrafficUnit::Unstated,
            (false, false) => network.capacity_unit,
        };
        let volume = volume.with(" Mbit/s");
        rules.push(format!("each router sends {volume} to each other router"));
    }
    if files.is_empty() {
        network.rename_repeated_demands();
        let (unit, mut demands) = (network.volume_unit, std::mem::take(&mut network.demands));
        convert(network, &mut demands, unit, &mut free_unit, source)?;
        network.demands = demands;
    } else {
        network.demands.clear();
        network.bounds_in_ms = false;
    }
    for path in files {
        add_file(network, path, options, &mut free_unit)?;
        rules.push(format!("demands are read from {}", path.display()));
    }
    check_columns(network, options).map_err(|cause| source.refuse(cause))?;
    if let Some(last @ 1..) = network.demands.last().map(|demand| demand.matrix) {
        rules.push(format!(
            "the congestion is the worst over {} traffic matrices",
            last + 1
        ));
    }
    let unit = network.capacity_unit.symbol();
    rules.extend(unit.map(|unit| format!("capacities and volumes are in {unit}")));
    Ok(rules)
}

/// A choice of a column that no table took would leave that column ignored.
fn check_columns(network: &Draft, options: &ReadOptions) -> Result<(), Cause> {
    let mut choices = options.columns.iter();
    let Some(choice) = choices.find(|choice| !network.applied_columns.contains(choice)) else {
        return Ok(());
    };
    let found = match quoted(network.headings.iter().map(String::as_str)) {
        none if none.is_empty() => "no file is a table with headings".into(),
        headings => format!("the headings are {headings}"),
    };
    let choice = excerpt(&choice.to_string());
    Err(Cause::Missing(format!(
        "`--column {choice}` fits no table that can have such a column: {found}"
    )))
}

fn add_file(
    network: &mut Draft,
    path: &Path,
    options: &ReadOptions,
    free_unit: &mut bool,
) -> Result<(), ReadError> {
    let (name, bytes) = (path.display().to_string(), load(path)?);
    let source = Source::decode(&name, &bytes)?;
    let declared = network.declared.iter();
    let nodes: Vec<_> = declared.map(|&node| &*network.nodes[node].name).collect();
    let aliases = (network.declared.iter()).map(|&node| network.nodes[node].alias.as_deref());
    let lookup = Lookup::new(nodes.iter().copied()).with_aliases(aliases);
    let mut file = match recognise(&source)? {
        Syntax::Dump => {
            return Err(source.refuse(super::Cause::wrong_kind(
                "a link-state dump",
                "a file of demands",
            )));
        }
        Syntax::Repetita => repetita::read_demands(&source, &nodes)?,
        Syntax::Native => native::read(&source, "a file of demands")?,
        Syntax::Xml => xml::network::read(&xml::Xml::parse(&source)?, "a file of demands")?,
        Syntax::Json => json::demands::read(&source)?,
        Syntax::Gml => {
            return Err(source.refuse(Cause::wrong_kind("a GML graph", "a file of demands")));
        }
        Syntax::Table => table::demands::read(&source, network, &lookup, &options.columns)?,
    };
    file.rename_repeated_demands();
    if file.demands.is_empty() {
        file.note("the file has no demands".into());
    }
    let first = network.demands.last().map_or(0, |demand| demand.matrix + 1);
    let found: Vec<_> = file
        .nodes
        .iter()
        .map(|node| lookup.get(&node.name))
        .collect();
    for demand in &mut file.demands {
        demand.matrix += first;
        for end in &mut demand.ends {
            let node = &file.nodes[*end];
            let index = found[*end].map_or_else(|| lookup.find("node", &node.name), Ok);
            *end = network.declared[index.map_err(|cause| source.error(node.at, cause))?];
        }
    }
    let matrices = file.demands.last().map_or(0, |demand| demand.matrix + 1);
    limits::MATRICES
        .check(matrices.into())
        .and(limits::DEMANDS.check(network.demands.len() + file.demands.len()))
        .map_err(|cause| source.refuse(cause))?;
    network.unknown_volume_unit = file.unknown_volume_unit;
    convert(
        network,
        &mut file.demands,
        file.volume_unit,
        free_unit,
        &source,
    )?;
    network.demands.append(&mut file.demands);
    network.headings.append(&mut file.headings);
    network.applied_columns.append(&mut file.applied_columns);
    network.bounds_in_ms |= file.bounds_in_ms;
    for notice in source.notice.iter().chain(&file.notices) {
        network.note(format!("{name}: {notice}"));
    }
    Ok(())
}

/// Bare numbers in a unit that we do not know go with bare numbers that have no other unit.
fn check_unknown_units(network: &Draft, volume_unit: TrafficUnit) -> Result<(), ReadError> {
    let [capacities, volumes] = [
        (network.capacity_unit, &network.unknown_capacity_unit),
        (volume_unit, &network.unknown_volume_unit),
    ]
    .map(|(unit, unknown)| (unit.power(), unknown.as_ref()));
    match (capacities, volumes) {
        ((None, Some(unknown)), (Some(_), _)) | ((Some(_), _), (None, Some(unknown))) => {
            Err(unknown.error.clone())
        }
        ((None, Some(one)), (None, Some(other))) if one.name != other.name => {
            Err(other.error.clone())
        }
        _ => Ok(()),
    }
}

/// Brings `demands` from their `unit` to that of the network's capacities.
fn convert(
    network: &mut Draft,
    demands: &mut [DraftDemand],
    unit: TrafficUnit,
    free_unit: &mut bool,
    source: &Source,
) -> Result<(), ReadError> {
    if demands.iter().all(|demand| demand.volume.is_zero()) {
        return Ok(());
    }
    if std::mem::take(free_unit) {
        network.capacity_unit = unit;
        network.unknown_capacity_unit = network.unknown_volume_unit.clone();
    }
    check_unknown_units(network, unit)?;
    let refuse = |cause| source.refuse(cause);
    let power = network.capacity_unit.shift_from(unit).map_err(refuse)?;
    match (network.capacity_unit.symbol(), unit.symbol()) {
        (Some(unit), None) => network.note(format!("the volumes have no unit: taken as {unit}")),
        (None, Some(symbol)) => {
            network.note(format!("the capacities have no unit: taken as {symbol}"));
            network.capacity_unit = unit;
        }
        _ => {}
    }
    if power != 0 {
        for demand in demands {
            demand.volume = number::shift(demand.volume, power).map_err(refuse)?;
        }
    }
    Ok(())
}

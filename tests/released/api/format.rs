//! `uspr::format`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::io;
use std::io::ErrorKind;
use std::path::Path;
use std::path::PathBuf;
use std::str::FromStr;

use uspr::format::{Capacity, Cause, Delays, Links, Network, OptionError, ReadError, ReadOptions};
use uspr::{
    ArcId, BuildError, Decimal, Instance, NumberError, PinnedPath, Routing, Weights, format,
};

use super::{Auto, Data};

fn functions() {
    let _: fn(&Instance) -> String = format::write_native;
    let _: fn(&Instance, &Routing) -> String = format::write_solution;
    let _: fn(&str, &[u8], &Instance) -> Result<Vec<PinnedPath>, ReadError> = format::parse_paths;
    fn read_paths(
        path: impl AsRef<Path>,
        instance: &Instance,
    ) -> Result<Vec<PinnedPath>, ReadError> {
        format::read_paths(path, instance)
    }
    let _: fn(&Instance, &Routing) -> String = format::write_paths;
    fn save(path: impl AsRef<Path>, bytes: &[u8]) -> io::Result<()> {
        format::save(path, bytes)
    }
    let _: fn(&str, &[u8], &Instance) -> Result<Vec<(ArcId, i64)>, ReadError> =
        format::parse_weights;
    fn read_weights(
        path: impl AsRef<Path>,
        instance: &Instance,
    ) -> Result<Vec<(ArcId, i64)>, ReadError> {
        format::read_weights(path, instance)
    }
    let _: fn(&Instance, &Weights) -> String = format::write_weights;
    fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Network, ReadError> {
        format::read(path, options)
    }
    let _: fn(&str, &[u8], &ReadOptions) -> Result<Network, ReadError> = format::parse;
}

fn cause_type() {
    implements! { Cause: Data + Eq + Error + Display + From<NumberError> + From<BuildError> }
    variants! { Cause: Empty, NoDemands, NoCapacity }
    let _: fn(ErrorKind, String) -> _ = Cause::Io;
    let _: fn(String) -> _ = Cause::Encoding;
    let _: fn(String) -> _ = Cause::WrongKind;
    let _: fn(String) -> _ = Cause::Syntax;
    let _: fn(String) -> _ = Cause::Missing;
    let _: fn(String) -> _ = Cause::Ambiguous;
    let _: fn(NumberError) -> _ = Cause::Number;
    fields! { Cause::Unknown { what: &'static str, name: String, similar: Option<String>, .. } }
    fields! { Cause::Duplicate { what: &'static str, name: String } }
    let _: fn(String) -> _ = Cause::Mismatch;
    fields! { Cause::Limit { most: usize, what: &'static str } }
    let _: fn(BuildError) -> _ = Cause::Build;
    let _: fn(String) -> _ = Cause::NoDelay;
    let _: fn(String) -> _ = Cause::NotGeographic;
}

fn read_error_type() {
    implements! { ReadError: Data + Eq + Display + Error }
    fields! { ReadError { file: String, line: Option<usize>, column: Option<usize>, cause: Cause, ..
    } }
}

fn capacity_type() {
    implements! { Capacity: Data + Copy + Default + Eq + FromStr<Err = OptionError> + Display }
    variants! { Capacity: InstalledOrModule, Installed }
    let _: fn(Decimal) -> _ = Capacity::Uniform;
}

fn delays_type() {
    implements! { Delays: Data + Copy + Eq + FromStr<Err = OptionError> + Display }
    variants! { Delays: Geo, Hops }
}

fn links_type() {
    implements! { Links: Data + Copy + Default + Eq + FromStr<Err = OptionError> + Display }
    variants! { Links: Auto, Bidirected, Directed }
}

fn option_error_type() {
    implements! { OptionError: Data + Eq + Error + Display }
}

fn read_options_type() {
    implements! { ReadOptions: Data + Default + Eq }
    fields! { ReadOptions { links: Links, capacity: Capacity, demands: Vec<PathBuf>,
    ignore_hop_limits: bool, delays: Option<Delays>, max_delay: Option<Decimal>,
    stretch: Option<Decimal>, .. } }
    let _: fn(&ReadOptions) -> Vec<String> = ReadOptions::flags;
}

fn network_type() {
    implements! { Network: Auto + Clone + Debug }
    fields! { Network { instance: Instance, format: String, rules: Vec<String>,
    notices: Vec<String>, geographic: bool, .. } }
    let _: fn(&Network) -> Result<(), ReadError> = Network::require_traffic;
    let _: fn(&Network) -> String = Network::to_native;
}

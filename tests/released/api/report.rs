//! `uspr::report`.

use std::borrow::Cow;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::io;
use std::io::Write;
use std::net::Ipv4Addr;

use uspr::report::{ConfigError, ConfigOptions, Protocol, Report, RouterConfig, Subject, Vendor};
use uspr::{
    Constraints, Instance, NodeId, Outcome, Ratio, Realization, Weights, audit, format, report,
};

use super::{Auto, Data};

fn functions() {
    let _: fn(&Instance, &Weights, &ConfigOptions) -> Result<Vec<RouterConfig>, ConfigError> =
        report::router_configs;
    let _: fn(&str) -> Cow<'_, str> = report::printable;
}

fn config_error_type() {
    implements! { ConfigError: Data + Eq + Error + Display }
    variants! { ConfigError: Unsupported }
    fields! { ConfigError::WeightCount { weights: usize, arcs: usize, .. } }
    fields! { ConfigError::WeightRange { link: String, weight: u32, most: u32, .. } }
    fields! { ConfigError::InterfaceName { link: String, interface: String, .. } }
    fields! { ConfigError::SharedInterface { router: String, interface: String, .. } }
}

fn config_options_type() {
    implements! { ConfigOptions: Data + Eq }
    fields! { ConfigOptions { vendor: Vendor, protocol: Protocol, area: Ipv4Addr,
    current: Option<Weights>, .. } }
    let _: fn(Vendor) -> ConfigOptions = ConfigOptions::new;
}

fn protocol_type() {
    implements! { Protocol: Data + Copy + Default + Eq }
    variants! { Protocol: Ospf, IsisWide, IsisNarrow }
    let _: fn(Protocol) -> Constraints = Protocol::constraints;
}

fn router_config_type() {
    implements! { RouterConfig: Data + Eq }
    fields! { RouterConfig { router: NodeId, file_name: String, text: String, .. } }
}

fn vendor_type() {
    implements! { Vendor: Data + Copy + Eq }
    variants! { Vendor: Frr, Ios, Junos, Bird }
}

fn subject_type<'a>() {
    implements! { Subject<'static>: Auto + Clone + Copy + Debug }
    let _: fn(&'a str, &'a format::Network) -> Subject<'a> = Subject::new;
    let _: fn(Subject<'a>, &'a [String]) -> Subject<'a> = Subject::with_flags;
}

fn report_type<'a>() {
    implements! { Report<'static>: Auto }
    let _: fn(Subject<'a>) -> Report<'a> = Report::info;
    let _: fn(Subject<'a>, &'a Outcome) -> Report<'a> = Report::solve;
    let _: fn(Subject<'a>, &'a audit::Audit, Option<Ratio>) -> Report<'a> = Report::verify;
    let _: fn(Subject<'a>, Result<&'a audit::Proved, &'a audit::Rejection>) -> Report<'a> =
        Report::check;
    let _: fn(Subject<'a>, &'a Realization) -> Report<'a> = Report::realize;
    let _: fn(Report<'a>, Option<&'a audit::Audit>) -> Report<'a> = Report::with_current;
    let _: fn(&Report<'a>, &mut dyn Write) -> io::Result<()> = Report::write_text;
    let _: fn(&Report<'a>, &mut dyn Write) -> io::Result<()> = Report::write_full_text;
    let _: fn(&Report<'a>, &mut dyn Write) -> io::Result<()> = Report::write_json;
    let _: fn(&Report<'a>, &mut dyn Write) -> io::Result<()> = Report::write_html;
}

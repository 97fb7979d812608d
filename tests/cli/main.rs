//! The `uspr` command, end to end. Every JSON report that a test reads is held to its schema.
#![cfg(feature = "cli")]

mod audit;
mod bundles;
mod columns;
mod config;
mod dumps;
mod files;
mod lans;
mod limits;
mod long_text;
mod planning;
mod readme;
mod rollout;
mod schema;
mod scratch;
mod slips;
mod solve;
mod states;
mod streams;
mod verified;

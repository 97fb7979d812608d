//! A program that runs a command inside its own process, as the Python module does.
//!
//! With a host, a command prints nothing, never exits and catches no signal.

use std::cell::OnceCell;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use uspr::Observer;
use uspr::format::{Network, ReadError};
use uspr::report::Report;

/// Takes the place of the terminal.
pub trait Host: Observer {
    /// The network, if it has been read before by the same options.
    fn network(&self) -> Option<Network>;
    /// Takes a line of standard error.
    fn tell(&self, label: &str, message: &str);
    /// Takes the parts of the error that was just told, if a file was at fault.
    fn blame(&self, fault: ReadError);
    /// Takes standard output.
    fn print(&self, bytes: Vec<u8>);
    /// Takes the report, which is then not printed.
    fn report(&self, report: &Report) -> io::Result<()>;
    /// The flag that stands for Ctrl-C.
    fn interrupt(&self) -> Arc<AtomicBool>;
    /// From now on the command heeds that flag.
    fn catch_interrupts(&self);
}

thread_local! {
    /// A host gives each command a thread of its own, and sets this there.
    pub static HOST: OnceCell<Arc<dyn Host>> = const { OnceCell::new() };
}

pub fn get() -> Option<Arc<dyn Host>> {
    HOST.with(|host| host.get().cloned())
}

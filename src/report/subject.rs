//! What a report is about.

use crate::format::Network;

/// The network that a report is about.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    pub(super) name: &'a str,
    pub(super) network: &'a Network,
    pub(super) flags: &'a [String],
}

impl<'a> Subject<'a> {
    /// A network, and what to call it.
    pub fn new(name: &'a str, network: &'a Network) -> Self {
        Self {
            name,
            network,
            flags: &[],
        }
    }

    /// Also lists the command-line flags that define the problem.
    pub fn with_flags(self, flags: &'a [String]) -> Self {
        Self { flags, ..self }
    }
}

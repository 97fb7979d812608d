//! The sections of a native file, and their titles.

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Section {
    Meta,
    Nodes,
    Links,
    Demands,
    AdmissiblePaths,
    LinkDelays,
    DemandDelays,
    LinkWeights,
    LinkInterfaces,
    LinkAreas,
    OneWayLinks,
    Lans,
    LinkConfigurations,
    Routings,
}

impl Section {
    /// Is lenient, since bounds in a section that is skipped as unknown would not hold.
    pub fn named(title: &str) -> Option<Self> {
        let title = title
            .get(..title.len().min(32))?
            .to_ascii_uppercase()
            .replace(['-', '_'], "");
        Some(match title.trim_end_matches('S') {
            "META" => Self::Meta,
            "NODE" => Self::Nodes,
            "LINK" => Self::Links,
            "DEMAND" => Self::Demands,
            "ADMISSIBLEPATH" => Self::AdmissiblePaths,
            "LINKDELAY" => Self::LinkDelays,
            "DEMANDDELAY" => Self::DemandDelays,
            "LINKWEIGHT" => Self::LinkWeights,
            "LINKINTERFACE" => Self::LinkInterfaces,
            "LINKAREA" => Self::LinkAreas,
            "ONEWAYLINK" => Self::OneWayLinks,
            "LAN" => Self::Lans,
            "LINKCONFIGURATION" => Self::LinkConfigurations,
            "ROUTING" => Self::Routings,
            _ => return None,
        })
    }
}

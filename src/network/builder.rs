//! Builds an [`Instance`] from exact decimals.

use std::collections::{HashMap, HashSet, VecDeque};

use super::scale::{AMPLE_UNITS, Scale};
use super::{Arc, ArcId, Area, Decimal, Demand, Instance, Link, LinkId, Node, NodeId, PairId};

/// Delays that keep this many places lose a nanosecond at most, whatever their unit.
const AMPLE_DELAY_PLACES: i32 = 9;

/// Why an instance cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A link or demand has an end that this builder did not hand out.
    #[error("`{0}` ends at an unknown node")]
    UnknownNode(String),
    /// Two nodes of a graph have one name.
    #[error("two nodes are called `{0}`")]
    DuplicateNode(String),
    /// Two links have one name.
    #[error("two links are called `{0}`")]
    DuplicateLink(String),
    /// A link leads from a node to itself.
    #[error("link `{0}` leads from a node to itself")]
    Loop(String),
    /// A link joins two LANs.
    #[error("link `{0}` joins two LANs: make them one, or put a router between them")]
    LinkBetweenLans(String),
    /// A demand starts or ends at a LAN.
    #[error("demand `{0}` has a LAN at one end: demands run between routers")]
    DemandAtLan(String),
    /// A link has a weight other than 0 in the direction that leaves a LAN.
    #[error("link `{0}` has a weight out of a LAN, but leaving a LAN costs 0")]
    WeightOutOfLan(String),
    /// A demand has a delay bound, and no link has a delay.
    #[error("demand `{0}` has a delay bound, but the links have no delays")]
    BoundWithoutDelays(String),
    /// No path is shorter than the shortest.
    #[error("the stretch must be at least 1")]
    StretchBelowOne,
    /// There is a stretch, and no link has a delay.
    #[error("there is a stretch, but the links have no delays")]
    StretchWithoutDelays,
    /// The stretch times a least delay cannot be computed exactly.
    #[error("the stretch has too many digits")]
    StretchOutOfRange,
    /// One number is so large that rounding to a common scale would distort another.
    #[error(
        "{large} is too large beside {small}: quantities of one kind share 18 digits, \
         so lower the first, or round the second"
    )]
    TooFarApart {
        /// The largest quantity, in words.
        large: String,
        /// One that would be distorted.
        small: String,
    },
}

/// A link under construction.
#[derive(Clone, Debug)]
pub struct LinkSpec {
    name: String,
    ends: [NodeId; 2],
    one_way: bool,
    capacity: Decimal,
    delay: Option<Decimal>,
    weights: [Option<u32>; 2],
    interfaces: [Option<String>; 2],
    area: Option<Area>,
}

impl LinkSpec {
    /// Makes the link a single arc.
    pub fn one_way(&mut self) -> &mut Self {
        self.one_way = true;
        self
    }

    /// Sets the delay of each direction.
    pub fn delay(&mut self, delay: impl Into<Decimal>) -> &mut Self {
        self.delay = Some(delay.into());
        self
    }

    /// Records the deployed weights, in the listed direction and against it.
    pub fn weights(&mut self, forward: Option<u32>, backward: Option<u32>) -> &mut Self {
        self.weights = [forward, backward];
        self
    }

    /// Records its OSPF area or IS-IS level.
    pub fn area(&mut self, area: Area) -> &mut Self {
        self.area = Some(area);
        self
    }

    /// Names the interfaces on the first and on the second node.
    pub fn interfaces(&mut self, from: Option<String>, to: Option<String>) -> &mut Self {
        self.interfaces = [from, to];
        self
    }
}

/// A demand under construction.
#[derive(Clone, Debug)]
pub struct DemandSpec {
    name: String,
    ends: [NodeId; 2],
    matrix: u16,
    volume: Decimal,
    max_delay: Option<Decimal>,
    max_hops: Option<u32>,
}

impl DemandSpec {
    /// Bounds the delay of its path. A path may be exactly as long as its bound.
    pub fn max_delay(&mut self, bound: impl Into<Decimal>) -> &mut Self {
        self.max_delay = Some(bound.into());
        self
    }

    /// Bounds the number of hops on its path: one for each link, and one for crossing a LAN.
    pub fn max_hops(&mut self, bound: u32) -> &mut Self {
        self.max_hops = Some(bound);
        self
    }

    /// Puts it in another traffic matrix than the first, which is 0.
    pub fn matrix(&mut self, matrix: u16) -> &mut Self {
        self.matrix = matrix;
        self
    }

    fn matters(&self) -> bool {
        let bounded = self.max_delay.is_some() || self.max_hops.is_some();
        self.ends[0] != self.ends[1] && (bounded || !self.volume.is_zero())
    }
}

/// Collects nodes, links and demands.
#[derive(Clone, Debug, Default)]
pub struct InstanceBuilder {
    nodes: Vec<Node>,
    node_ids: HashMap<String, NodeId>,
    links: Vec<LinkSpec>,
    demands: Vec<DemandSpec>,
    stretch: Option<Decimal>,
    bundle: bool,
}

impl InstanceBuilder {
    /// An empty network.
    pub fn new() -> Self {
        Self::default()
    }

    /// The node of this name, which is added if it is new.
    pub fn node(&mut self, name: &str) -> NodeId {
        *self.node_ids.entry(name.into()).or_insert_with(|| {
            self.nodes.push(Node {
                name: name.into(),
                alias: None,
                position: None,
                lan: false,
            });
            NodeId::new(self.nodes.len() - 1)
        })
    }

    /// Like [`Self::node`], and places it on the map.
    pub fn node_at(&mut self, name: &str, longitude: f64, latitude: f64) -> NodeId {
        let node = self.node(name);
        self.nodes[node.index()].position = Some((longitude, latitude));
        node
    }

    /// Like [`Self::node`], and makes it a LAN: one segment with a port on each of its routers.
    ///
    /// A [link](Self::link) between a router and the LAN is that router's port. It has one weight,
    /// towards the LAN; leaving the LAN costs 0. Crossing the LAN is one hop, with the delays of
    /// both ports.
    pub fn lan(&mut self, name: &str) -> NodeId {
        let node = self.node(name);
        self.nodes[node.index()].lan = true;
        node
    }

    /// Sets [`Node::alias`].
    pub(crate) fn alias(&mut self, node: NodeId, alias: Option<String>) {
        self.nodes[node.index()].alias = alias;
    }

    /// Adds a link with this capacity in each direction.
    pub fn link(
        &mut self,
        name: impl Into<String>,
        from: NodeId,
        to: NodeId,
        capacity: impl Into<Decimal>,
    ) -> &mut LinkSpec {
        let index = self.links.len();
        self.links.push(LinkSpec {
            name: name.into(),
            ends: [from, to],
            one_way: false,
            capacity: capacity.into(),
            delay: None,
            weights: [None; 2],
            interfaces: [None, None],
            area: None,
        });
        &mut self.links[index]
    }

    /// Adds a demand. One from a node to itself, or without volume and bound, is dropped with a notice.
    pub fn demand(
        &mut self,
        name: impl Into<String>,
        source: NodeId,
        target: NodeId,
        volume: impl Into<Decimal>,
    ) -> &mut DemandSpec {
        let index = self.demands.len();
        self.demands.push(DemandSpec {
            name: name.into(),
            ends: [source, target],
            matrix: 0,
            volume: volume.into(),
            max_delay: None,
            max_hops: None,
        });
        &mut self.demands[index]
    }

    /// Bounds every demand's delay by `factor` times its least delay over arcs with capacity, as
    /// `--stretch` does. A demand's own bound stays where it is tighter.
    pub fn stretch(&mut self, factor: impl Into<Decimal>) -> &mut Self {
        self.stretch = Some(factor.into());
        self
    }

    /// Joins equal parallel links into one link each, as `--bundle` does. Links are then numbered
    /// in the order of their first members.
    pub fn bundle(&mut self) -> &mut Self {
        self.bundle = true;
        self
    }

    /// Checks the parts and scales all numbers to integers.
    ///
    /// Capacities and volumes share the least power of ten that makes them whole, and so do the
    /// delays. If their sum would pass 2^60, the last digits are rounded, with a notice: delays down,
    /// and the others half up, never to 0. Rounding that would distort the instance is refused.
    pub fn build(mut self) -> Result<Instance, BuildError> {
        self.validate()?;
        let mut notices = Vec::new();
        let matrices = self
            .demands
            .iter()
            .map(|demand| usize::from(demand.matrix) + 1)
            .max();
        let listed = self.demands.len();
        self.demands.retain(DemandSpec::matters);
        if listed > self.demands.len() {
            notices.push(format!(
                "dropped {} of the demands: from a node to itself, or without volume and bound",
                listed - self.demands.len()
            ));
        }
        let (traffic_scale, delay_scale) = (self.traffic_scale()?, self.delay_scale()?);
        let mut instance = Instance {
            arcs_out: vec![Vec::new(); self.nodes.len()],
            arcs_in: vec![Vec::new(); self.nodes.len()],
            nodes: self.nodes,
            links: Vec::new(),
            arcs: Vec::new(),
            demands: Vec::new(),
            pairs: Vec::new(),
            volumes: Default::default(),
            traffic_scale,
            delay_scale,
            has_delays: self.links.iter().any(|link| link.delay.is_some()),
            notices,
        };
        instance.notices.extend(instance.roundings());
        add_links(&mut instance, self.links);
        if self.bundle {
            instance.bundle();
        }
        add_demands(&mut instance, matrices.unwrap_or(1), self.demands);
        if let Some(factor) = self.stretch {
            instance
                .bound_stretch(factor)
                .map_err(|_| BuildError::StretchOutOfRange)?;
        }
        Ok(instance)
    }

    /// Rounding may distort no capacity, and only volumes that are noise beside the rest.
    fn traffic_scale(&self) -> Result<Scale, BuildError> {
        let links = self.links.iter();
        let capacities = links.map(|link| (link.capacity, "capacity of link", &link.name));
        let demands = self.demands.iter();
        let volumes = demands.map(|demand| (demand.volume, "volume of demand", &demand.name));
        let all = capacities.clone().chain(volumes.clone());
        let scale = Scale::of(all.clone().map(|quantity| quantity.0));
        if !scale.rounds {
            return Ok(scale);
        }
        let units = |quantity: Quantity| scale.nearest(quantity.0);
        let distorted = |quantity: &Quantity| scale.distorts(quantity.0);
        let narrowest = capacities.clone().map(units).filter(|&c| c > 0).min();
        let yardstick = narrowest
            .unwrap_or(u64::MAX)
            .min(volumes.clone().map(units).sum());
        let noise = volumes.clone().filter(distorted).count() as u64;
        let small = (capacities.clone().find(distorted)).or_else(|| {
            volumes
                .clone()
                .find(distorted)
                .filter(|_| noise * AMPLE_UNITS > yardstick)
        });
        refuse_distortion(scale, all, small)
    }

    fn delay_scale(&self) -> Result<Scale, BuildError> {
        let links = self.links.iter();
        let delays = links.filter_map(|link| Some((link.delay?, "delay of link", &link.name)));
        let scale = Scale::of(delays.clone().flat_map(|quantity| [quantity.0; 2]));
        let distorted =
            |delay: &Quantity| scale.places < AMPLE_DELAY_PLACES && scale.distorts(delay.0);
        refuse_distortion(scale, delays.clone(), delays.clone().find(distorted))
    }

    fn validate(&self) -> Result<(), BuildError> {
        let links = self.links.iter().map(|link| (&link.name, link.ends));
        let mut all = links.chain(
            self.demands
                .iter()
                .map(|demand| (&demand.name, demand.ends)),
        );
        if let Some((name, _)) =
            all.find(|(_, ends)| ends.iter().any(|end| end.index() >= self.nodes.len()))
        {
            return Err(BuildError::UnknownNode(name.clone()));
        }
        let mut names = HashSet::new();
        for link in &self.links {
            if link.ends[0] == link.ends[1] {
                return Err(BuildError::Loop(link.name.clone()));
            }
            if !names.insert(&link.name) {
                return Err(BuildError::DuplicateLink(link.name.clone()));
            }
        }
        self.validate_lans()?;
        let undelayed =
            !self.links.is_empty() && self.links.iter().all(|link| link.delay.is_none());
        match self.stretch {
            Some(factor) if factor.floor_to(0) == Some(0) => {
                return Err(BuildError::StretchBelowOne);
            }
            Some(_) if undelayed => return Err(BuildError::StretchWithoutDelays),
            _ => {}
        }
        match self
            .demands
            .iter()
            .find(|demand| undelayed && demand.max_delay.is_some())
        {
            Some(demand) => Err(BuildError::BoundWithoutDelays(demand.name.clone())),
            None => Ok(()),
        }
    }

    fn validate_lans(&self) -> Result<(), BuildError> {
        let is_lan = |node: NodeId| self.nodes[node.index()].lan;
        for link in &self.links {
            if link.ends.into_iter().all(is_lan) {
                return Err(BuildError::LinkBetweenLans(link.name.clone()));
            }
            let directions = link.ends.into_iter().zip(link.weights);
            let mut arcs = directions.take(if link.one_way { 1 } else { 2 });
            if arcs.any(|(from, weight)| is_lan(from) && weight.is_some_and(|weight| weight > 0)) {
                return Err(BuildError::WeightOutOfLan(link.name.clone()));
            }
        }
        let mut demands = self.demands.iter();
        match demands.find(|demand| demand.matters() && demand.ends.into_iter().any(is_lan)) {
            Some(demand) => Err(BuildError::DemandAtLan(demand.name.clone())),
            None => Ok(()),
        }
    }
}

/// A value, its kind, and the name of its link or demand.
type Quantity<'a> = (Decimal, &'static str, &'a String);

fn refuse_distortion<'a>(
    scale: Scale,
    all: impl Iterator<Item = Quantity<'a>>,
    distorted: Option<Quantity>,
) -> Result<Scale, BuildError> {
    let describe = |(_, kind, name): Quantity| format!("the {kind} `{name}`");
    let largest = |_| all.max_by_key(|quantity| scale.floor(quantity.0));
    match distorted.and_then(largest).zip(distorted) {
        None => Ok(scale),
        Some((large, small)) => Err(BuildError::TooFarApart {
            large: describe(large),
            small: describe(small),
        }),
    }
}

fn add_links(instance: &mut Instance, links: Vec<LinkSpec>) {
    let mut unpaired: HashMap<[NodeId; 2], VecDeque<ArcId>> = HashMap::new();
    for mut link in links {
        let forward = ArcId::new(instance.arcs.len());
        let backward = (!link.one_way).then(|| ArcId::new(forward.index() + 1));
        for (side, id) in std::iter::once(forward).chain(backward).enumerate() {
            let (from, to) = (link.ends[side], link.ends[1 - side]);
            instance.arcs_out[from.index()].push(id);
            instance.arcs_in[to.index()].push(id);
            instance.arcs.push(Arc {
                link: LinkId::new(instance.links.len()),
                from,
                to,
                capacity: instance.traffic_scale.nearest(link.capacity),
                // Bounds round down too, so a path that meets its bound still does.
                delay: instance.delay_scale.floor(link.delay.unwrap_or_default()),
                members: 1,
                reverse: None,
                weight: (instance.nodes[from.index()].lan.then_some(0)).or(link.weights[side]),
                interface: link.interfaces[side].take(),
            });
        }
        let [from, to] = link.ends;
        match backward.or_else(|| unpaired.get_mut(&[to, from])?.pop_front()) {
            Some(reverse) => {
                instance.arcs[forward.index()].reverse = Some(reverse);
                instance.arcs[reverse.index()].reverse = Some(forward);
            }
            None => unpaired.entry(link.ends).or_default().push_back(forward),
        }
        instance.links.push(Link {
            name: link.name,
            forward,
            backward,
            members: Vec::new(),
            area: link.area,
        });
    }
}

fn add_demands(instance: &mut Instance, matrices: usize, demands: Vec<DemandSpec>) {
    let (traffic_scale, delay_scale) = (instance.traffic_scale, instance.delay_scale);
    instance.set_demands(
        matrices,
        demands.into_iter().map(|spec| {
            let demand = Demand {
                name: spec.name,
                pair: PairId::new(0),
                matrix: spec.matrix.into(),
                volume: traffic_scale.nearest(spec.volume),
                max_delay: spec.max_delay.map(|bound| delay_scale.floor(bound)),
                max_hops: spec.max_hops,
            };
            (spec.ends, demand)
        }),
    );
}

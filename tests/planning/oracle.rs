//! Lists all weight vectors, and evaluates each from the definitions.
//!
//! Of the library it uses only the plain data: instance, constraints and [`Ratio`].

use uspr::{Arc, ArcId, Constraints, Instance, NodeId, Pair, Ratio, Scenario, Ties};

/// Loads count in parts of this size. Each division of a load checks that it is exact.
const PARTS: u64 = 420u64.pow(4);

/// What valid weights achieve. Less is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value {
    pub congestion: Ratio,
    pub intact: Ratio,
    pub changes: usize,
}

/// The arcs that are up, and the pairs to route with their bounds and pinned paths.
struct State {
    arcs: Vec<ArcId>,
    /// By arc, the members that are up.
    members: Vec<u64>,
    hops: Vec<Vec<ArcId>>,
    pairs: Vec<(usize, Pair, Vec<Vec<ArcId>>)>,
}

pub struct Oracle<'a> {
    instance: &'a Instance,
    constraints: &'a Constraints,
    /// The intact network, then each failure.
    states: Vec<State>,
}

/// Each node's least cost to `target`, by Bellman and Ford.
fn distances(
    instance: &Instance,
    arcs: &[ArcId],
    target: NodeId,
    cost: impl Fn(ArcId) -> u64,
) -> Vec<Option<u64>> {
    let mut least = vec![None; instance.nodes().len()];
    least[target.index()] = Some(0);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &arc in arcs {
            let (from, to) = (instance[arc].from.index(), instance[arc].to.index());
            if let Some(through) = least[to].map(|rest| rest + cost(arc))
                && least[from].is_none_or(|known| through < known)
            {
                (least[from], has_changed) = (Some(through), true);
            }
        }
    }
    least
}

/// The first arc that has this one's weight if weights are symmetric.
pub fn twin(instance: &Instance, arc: ArcId) -> ArcId {
    let Arc {
        from, to, reverse, ..
    } = instance[arc];
    match reverse {
        _ if instance[to].lan => instance.arcs_in(to)[0],
        Some(reverse) if !instance[from].lan => arc.min(reverse),
        _ => arc,
    }
}

/// The ways from a router to the next one: an arc, or two across a LAN.
fn hops(instance: &Instance, arcs: &[ArcId]) -> Vec<Vec<ArcId>> {
    let mut hops = Vec::new();
    for &arc in arcs
        .iter()
        .filter(|&&arc| !instance[instance[arc].from].lan)
    {
        let Arc { to, .. } = instance[arc];
        match instance[to].lan {
            true => hops.extend(
                arcs.iter()
                    .filter(|&&out| instance[out].from == to)
                    .map(|&out| vec![arc, out]),
            ),
            false => hops.push(vec![arc]),
        }
    }
    hops
}

fn members_left(instance: &Instance, scenario: &Scenario, arc: &Arc) -> u64 {
    let back = arc.reverse.map(|reverse| instance[reverse].link);
    let is_on = |&link: &_| arc.link == link || back == Some(link);
    let lost = match scenario {
        Scenario::Link(link) => u64::from(is_on(link)),
        Scenario::Node(node) => u64::MAX * u64::from(arc.from == *node || arc.to == *node),
        Scenario::Group { links, .. } => links.iter().filter(|link| is_on(link)).count() as u64,
        other => panic!("{other:?} is new"),
    };
    u64::from(arc.members).saturating_sub(lost)
}

impl State {
    fn intact(instance: &Instance, constraints: &Constraints) -> Self {
        let pairs = instance.pair_ids().map(|id| {
            let pins = constraints.fixed.iter().filter(|pin| pin.pair == id);
            let paths = pins.map(|pin| pin.arcs.clone()).collect();
            (id.index(), instance[id].clone(), paths)
        });
        let arcs = Vec::from_iter(instance.arc_ids());
        Self {
            members: instance
                .arcs()
                .iter()
                .map(|arc| arc.members.into())
                .collect(),
            hops: hops(instance, &arcs),
            arcs,
            pairs: pairs.collect(),
        }
    }

    fn after(instance: &Instance, constraints: &Constraints, scenario: &Scenario) -> Self {
        let left = |arc| members_left(instance, scenario, arc);
        let members = Vec::from_iter(instance.arcs().iter().map(left));
        let is_up = |&arc: &ArcId| members[arc.index()] > 0;
        let arcs = Vec::from_iter(instance.arc_ids().filter(is_up));
        let mut usable = arcs.clone();
        usable.retain(|&arc| instance[arc].capacity > 0);
        let stretch = (constraints.failure_stretch).map(|by| by.to_string().parse::<Ratio>());
        let stretch = stretch.transpose().unwrap();
        let pairs = instance.pair_ids().filter_map(|id| {
            let mut pair = instance[id].clone();
            let delays = distances(instance, &usable, pair.target, |arc| instance[arc].delay);
            let least = delays[pair.source.index()]?;
            pair.max_delay = stretch.map(|by| least * by.numerator() / by.denominator());
            pair.max_hops = None;
            Some((id.index(), pair, Vec::new()))
        });
        let pairs = pairs.collect();
        let hops = hops(instance, &arcs);
        Self {
            arcs,
            members,
            hops,
            pairs,
        }
    }
}

impl<'a> Oracle<'a> {
    pub fn new(instance: &'a Instance, constraints: &'a Constraints) -> Self {
        let failures = constraints.survive.iter();
        let failures = failures.map(|scenario| State::after(instance, constraints, scenario));
        let intact = State::intact(instance, constraints);
        Self {
            instance,
            constraints,
            states: [intact].into_iter().chain(failures).collect(),
        }
    }

    /// The vectors within the limits that have no weight above `most`, but for current ones.
    pub fn vectors(&self, most: u32) -> Vec<Vec<u32>> {
        let mut vectors = vec![Vec::new()];
        for arc in self.instance.arc_ids() {
            let current = self.constraints.current.as_ref().map(|today| today[arc]);
            let values = (0..=most).chain(current.filter(|&weight| weight > most));
            let longer = itertools::iproduct!(&vectors, values)
                .map(|(start, weight)| [&start[..], &[weight]].concat());
            vectors = longer.filter(|start| self.is_allowed(start)).collect();
        }
        vectors
    }

    /// `None` if the weights are not valid.
    pub fn value(&self, weights: &[u32]) -> Option<Value> {
        assert_eq!(weights.len(), self.instance.arcs().len());
        let cap = self.constraints.max_intact;
        self.is_allowed(weights).then_some(())?;
        let intact = self.congestion(None, weights)?;
        cap.is_none_or(|cap| intact <= cap).then_some(())?;
        let mut congestion = intact;
        for scenario in 0..self.constraints.survive.len() {
            congestion = congestion.max(self.congestion(Some(scenario), weights)?);
        }
        Some(Value {
            congestion,
            intact,
            changes: self.changed(weights).count(),
        })
    }

    /// That of one failure, or of the intact network. `None` if a pair breaks a rule there.
    pub fn congestion(&self, scenario: Option<usize>, weights: &[u32]) -> Option<Ratio> {
        let (instance, constraints) = (self.instance, self.constraints);
        let state = &self.states[scenario.map_or(0, |position| position + 1)];
        let weight = |arc: ArcId| u64::from(weights[arc.index()]);
        let mut loads = vec![vec![0; weights.len()]; instance.matrix_count()];
        for (index, pair, pins) in &state.pairs {
            let distance = distances(instance, &state.arcs, pair.target, weight);
            let length = distance[pair.source.index()]?;
            let is_short = (constraints.max_path_weight).is_none_or(|most| length <= most);
            is_short.then_some(())?;
            // Follows every shortest path, with the part of the traffic that takes it.
            let mut open = vec![(pair.source, Vec::new(), PARTS)];
            while let Some((at, path, parts)) = open.pop() {
                if at == pair.target {
                    let delay: u64 = path.iter().map(|&arc: &ArcId| instance[arc].delay).sum();
                    let routers = path.iter().filter(|&&arc| !instance[instance[arc].to].lan);
                    let is_valid = (parts == PARTS || constraints.ties == Ties::Split)
                        && path.iter().all(|&arc| instance[arc].capacity > 0)
                        && pair.max_delay.is_none_or(|bound| delay <= bound)
                        && (pair.max_hops).is_none_or(|limit| routers.count() <= limit as usize)
                        && pins.iter().all(|pin| *pin == path);
                    is_valid.then_some(())?;
                    for (matrix, arc) in itertools::iproduct!(0..loads.len(), &path) {
                        loads[matrix][arc.index()] += parts * instance.volumes(matrix)[*index];
                    }
                    continue;
                }
                let end = |hop: &[ArcId]| instance[hop[hop.len() - 1]].to;
                let next_hops = state.hops.iter().filter(|hop| {
                    let through = distance[end(hop).index()].map(|d| d + weight(hop[0]));
                    instance[hop[0]].from == at && through == distance[at.index()]
                });
                let members = |hop: &Vec<ArcId>| state.members[hop[0].index()];
                let ways: u64 = next_hops.clone().map(members).sum();
                for hop in next_hops {
                    assert_eq!(parts * members(hop) % ways, 0);
                    open.push((
                        end(hop),
                        [&path[..], hop].concat(),
                        parts * members(hop) / ways,
                    ));
                }
            }
        }
        let rows = loads
            .iter()
            .flat_map(|row| row.iter().zip(instance.arcs()).zip(&state.members));
        let busiest = rows
            .map(|((&load, arc), left)| (load, arc.capacity * left / u64::from(arc.members)))
            .filter(|&(_, capacity)| capacity > 0)
            .max_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)));
        let (load, capacity) = busiest.unwrap_or((0, 1));
        Ratio::new(load, capacity * PARTS)
    }

    fn changed(&self, weights: &[u32]) -> impl Iterator<Item = ArcId> {
        let current = self.constraints.current.as_ref();
        let differs = move |&arc: &ArcId| current.is_some_and(|c| c[arc] != weights[arc.index()]);
        (0..weights.len()).map(ArcId::new).filter(differs)
    }

    /// The rules that need no paths, for the first arcs or all.
    fn is_allowed(&self, weights: &[u32]) -> bool {
        let constraints = self.constraints;
        let instance = self.instance;
        let fits = |(arc, &weight): (ArcId, &u32)| {
            let range = match instance[instance[arc].from].lan {
                true => 0..=0,
                false => 1..=constraints.max_weight,
            };
            range.contains(&weight)
                && (!constraints.symmetric || weights[twin(instance, arc).index()] == weight)
        };
        instance.arc_ids().zip(weights).all(fits)
            && (constraints.max_changes).is_none_or(|most| self.changed(weights).count() <= most)
            && (self.changed(weights)).all(|arc| !constraints.keep.contains(&arc))
    }
}

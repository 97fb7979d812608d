//! A tiny network with any mixture of the planning options, drawn from a stream of choices.

use std::time::Duration;

use uspr::{ArcId, Instance, LinkId, Method, NodeId, Ratio, Scenario, Settings, Ties};

use super::common::{Case, DemandCase, Dice, LinkCase};
use super::oracle::{Oracle, twin};

/// The oracle gets at most this many vectors.
const MOST_VECTORS: u64 = 5000;
/// For runs that may go on until their limit. Only their claims are tested, not their strength.
const SHORT: Duration = Duration::from_millis(40);

#[derive(Clone, Debug)]
pub struct Plan {
    pub case: Case,
    pub settings: Settings,
    /// The oracle tries the weights up to this.
    pub enumerated: u32,
    pub certified: bool,
}

impl Plan {
    pub fn draw(bytes: &mut dyn FnMut() -> u8) -> Self {
        let dice = &mut Dice(bytes);
        let case = network(dice);
        Self::draw_for(case, dice)
    }

    /// Like [`Self::draw`], on a network with LANs.
    pub fn draw_with_lans(bytes: &mut dyn FnMut() -> u8) -> Self {
        let dice = &mut Dice(bytes);
        let case = network_with_lans(dice);
        Self::draw_for(case, dice)
    }

    /// Like [`Self::draw`], with some links as bundles.
    pub fn draw_with_bundles(bytes: &mut dyn FnMut() -> u8) -> Self {
        let dice = &mut Dice(bytes);
        let mut case = if dice.one_in(5) {
            network_with_lans(dice)
        } else {
            network(dice)
        };
        let routers = case.nodes - case.lans;
        for index in 0..case.links.len() {
            let mut bundled = case.clone();
            let is_port = case.links[index].ends.iter().any(|&end| end >= routers);
            bundled.links[index].members = if is_port {
                1
            } else {
                [1, 1, 2, 2, 3][dice.below(5)]
            };
            // Pins count on the positions of the links, which stay unless others are joined too.
            let members = bundled.links.iter().map(|link| link.members);
            let instance = bundled.instance();
            // The oracle divides exactly only by small numbers.
            let ways = |arc: &ArcId| {
                if instance.enters_lan(*arc) {
                    3
                } else {
                    instance[*arc].members
                }
            };
            let is_small = |node| instance.arcs_out(node).iter().map(ways).sum::<u32>() <= 7;
            let sizes = instance
                .links()
                .iter()
                .map(|link| link.members.len().max(1));
            if members.eq(sizes) && instance.node_ids().take(routers).all(is_small) {
                case = bundled;
            }
        }
        Self::draw_for(case, dice)
    }

    fn draw_for(case: Case, dice: &mut Dice) -> Self {
        let instance = case.instance();
        let mut settings = Settings::default();
        settings.method = [Method::BranchAndCut, Method::LocalSearch]
            .get(dice.below(6))
            .map_or(Method::Auto, |&method| method);
        settings.threads = 1 + usize::from(dice.one_in(3));
        settings.seed = dice.between(0, 255);
        let constraints = &mut settings.constraints;
        *constraints = case.constraints();
        constraints.ties = [Ties::Forbid, Ties::Split][dice.below(2)];
        constraints.survive = failures(dice, &instance);
        if !constraints.survive.is_empty() && dice.one_in(3) {
            constraints.failure_stretch = ["1", "1.5", "2"][dice.below(3)].parse().ok();
        }
        constraints.max_path_weight = dice.one_in(8).then(|| dice.between(2, 7));

        let is_free = |&arc: &ArcId| {
            !instance.leaves_lan(arc) && (!case.symmetric || twin(&instance, arc) == arc)
        };
        let free = instance.arc_ids().filter(is_free).count() as u32;
        let mut enumerated = [2, 3, 3, 4, 4, 4, 4, 1][dice.below(8)];
        while enumerated > 2 && u64::from(enumerated).pow(free) > MOST_VECTORS {
            enumerated -= 1;
        }
        constraints.max_weight = match dice.below(16) {
            14 => 65534,
            15 => u32::MAX,
            _ => enumerated,
        };
        if !dice.one_in(3) {
            let current = current(dice, &instance, &settings, enumerated);
            let constraints = &mut settings.constraints;
            constraints.current = Some(current.into());
            constraints.max_changes = dice.one_in(2).then(|| dice.below(5));
            if dice.one_in(3) {
                constraints.keep = instance.arc_ids().filter(|_| dice.one_in(3)).collect();
            }
        }
        if dice.one_in(4) {
            settings.constraints.max_intact = limit(dice, &instance, &settings, enumerated, true);
        }
        if settings.constraints.current.is_some() && dice.one_in(3) {
            settings.max_congestion = limit(dice, &instance, &settings, enumerated, false);
        }
        let mut plan = Self {
            case,
            settings,
            enumerated,
            certified: dice.one_in(2),
        };
        plan.settings.time_limit = if plan.must_end() { 15_000 } else { 1 } * SHORT;
        plan
    }

    /// Whether the oracle sees all weights that the solver may choose.
    pub fn is_enumerated(&self) -> bool {
        self.enumerated == self.settings.constraints.max_weight
    }

    /// Whether the run must end on its own.
    pub fn must_end(&self) -> bool {
        self.is_enumerated() && self.settings.method != Method::LocalSearch
    }
}

/// Mostly a ring with chords, so that failures leave a choice of paths.
fn network(dice: &mut Dice) -> Case {
    let (nodes, symmetric) = (3 + dice.below(3), dice.one_in(2));
    let is_ring = !dice.one_in(4);
    let mut ends = Vec::from_iter((1..nodes).map(|node| match is_ring {
        true => [node - 1, node],
        false => [dice.below(node), node],
    }));
    ends.extend(is_ring.then_some([nodes - 1, 0]));
    let count = dice.between(4, if symmetric { 7 } else { 6 }) as usize;
    while ends.len() < count {
        ends.push(dice.two_nodes(nodes));
    }
    let is_directed = |dice: &mut Dice| dice.one_in(3);
    furnish(dice, [nodes, 0], ends, symmetric, is_directed)
}

/// One LAN or two, and links beside them. Now and then a router has two ports on one.
pub fn network_with_lans(dice: &mut Dice) -> Case {
    let (routers, symmetric) = (3 + dice.below(3), dice.one_in(3));
    let (lans, mut ends) = (1 + usize::from(dice.one_in(3)), Vec::new());
    for lan in routers..routers + lans {
        let (first, ports) = (dice.below(routers), 4 - lans + usize::from(dice.one_in(3)));
        for router in (first..first + ports).map(|port| port % routers) {
            ends.push([[router, lan], [lan, router]][dice.below(2)]);
        }
    }
    let has_link = |ends: &[[usize; 2]], router| ends.as_flattened().contains(&router);
    for router in 0..routers {
        if !has_link(&ends, router) {
            ends.push([router, (router + 1 + dice.below(routers - 1)) % routers]);
        }
    }
    let weights = |ends: &[usize; 2]| 1 + usize::from(ends.iter().all(|&end| end < routers));
    let count = dice.between(6, 10) as usize;
    while ends.iter().map(weights).sum::<usize>() < count {
        ends.push(dice.two_nodes(routers));
    }
    furnish(dice, [routers, lans], ends, symmetric, |dice| {
        dice.one_in(8)
    })
}

/// Gives the links their numbers, and adds demands between the routers.
fn furnish(
    dice: &mut Dice,
    [routers, lans]: [usize; 2],
    ends: Vec<[usize; 2]>,
    symmetric: bool,
    is_directed: fn(&mut Dice) -> bool,
) -> Case {
    let (is_even, is_directed) = (dice.one_in(2), is_directed(dice));
    let links = ends.into_iter().map(|ends| LinkCase {
        ends,
        capacity: match dice.one_in(16) {
            true => 0,
            false if is_even => 10,
            false => dice.between(4, 12),
        },
        delay: dice.between(0, 4),
        one_way: is_directed && dice.one_in(2),
        members: 1,
    });
    let links = links.collect();
    let matrices = if dice.one_in(4) { 2 } else { 1 };
    let demands = (0..dice.between(2, 6)).map(|_| DemandCase {
        ends: dice.two_nodes(routers),
        volume: dice.between(0, 9),
        matrix: dice.below(matrices) as u16,
        max_delay: None,
        max_hops: None,
        pinned: None,
    });
    let mut case = Case {
        nodes: routers + lans,
        lans,
        links,
        demands: demands.collect(),
        symmetric,
    };
    let pinned = if dice.one_in(5) { 1 + dice.below(3) } else { 0 };
    case.restrict(dice, pinned);
    case
}

/// They may repeat, and a group may be empty.
fn failures(dice: &mut Dice, instance: &Instance) -> Vec<Scenario> {
    let link = |dice: &mut Dice| LinkId::new(dice.below(instance.links().len()));
    let any = |dice: &mut Dice| match dice.below(3) {
        0 => Scenario::Link(link(dice)),
        1 => Scenario::Node(NodeId::new(dice.below(instance.nodes().len()))),
        _ => Scenario::group("duct", (0..dice.below(4)).map(|_| link(dice))),
    };
    match dice.below(8) {
        0..3 => Vec::new(),
        3 | 4 => Scenario::links(instance),
        5 => Scenario::nodes(instance),
        _ => (0..dice.between(1, 3)).map(|_| any(dice)).collect(),
    }
}

/// Any weights, valid ones, or the worst valid ones. A few have a weight of 0 or above the range.
fn current(dice: &mut Dice, instance: &Instance, settings: &Settings, most: u32) -> Vec<u32> {
    let oracle = Oracle::new(instance, &settings.constraints);
    let mut vectors = oracle.vectors(most);
    let first = (dice.below(256) * 256 + dice.below(256)) % vectors.len();
    vectors.rotate_left(first);
    let congestion = |weights: &&Vec<u32>| Some(oracle.value(weights)?.congestion);
    let chosen = match dice.below(4) {
        0 => None,
        1 => vectors.iter().find(|weights| congestion(weights).is_some()),
        _ => vectors.iter().max_by_key(congestion),
    };
    let mut current = chosen.unwrap_or(&vectors[0]).clone();
    if dice.one_in(5) {
        let arc = dice.below(current.len());
        let weight = [0, 1, most + 1, u32::MAX][dice.below(4)];
        current[arc] = weight * u32::from(!instance.leaves_lan(ArcId::new(arc)));
    }
    current
}

/// One of the least congestions that valid weights have, or a little less.
fn limit(
    dice: &mut Dice,
    instance: &Instance,
    settings: &Settings,
    most: u32,
    is_intact: bool,
) -> Option<Ratio> {
    let oracle = Oracle::new(instance, &settings.constraints);
    let vectors = oracle.vectors(most);
    let values = vectors.iter().filter_map(|weights| oracle.value(weights));
    let values = values.map(|value| [value.congestion, value.intact][usize::from(is_intact)]);
    let values = std::collections::BTreeSet::from_iter(values);
    let reached = values.into_iter().take(1 + dice.below(2)).next_back();
    match reached {
        Some(at) if dice.one_in(4) => Ratio::new(at.numerator() * 99, at.denominator() * 100),
        _ => reached.or(Ratio::new(dice.between(0, 20), 10)),
    }
}

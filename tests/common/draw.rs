//! Draws cases from a stream of choices, which quickcheck or a fuzzer supplies.

use uspr::{ArcId, NodeId};

use super::case::{Case, DemandCase, LinkCase};
use super::enumeration::simple_paths;

/// Turns bytes into choices.
pub struct Dice<'a>(pub &'a mut dyn FnMut() -> u8);

impl Dice<'_> {
    /// Less than `count`, which is at most 256.
    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.0()) % count
    }

    /// Both ends are included.
    pub fn between(&mut self, least: u64, most: u64) -> u64 {
        least + self.below((most - least + 1) as usize) as u64
    }

    /// False once the bytes are all 0.
    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    /// Two different nodes.
    pub fn two_nodes(&mut self, nodes: usize) -> [usize; 2] {
        let first = self.below(nodes);
        [first, (first + 1 + self.below(nodes - 1)) % nodes]
    }

    fn link(&mut self, ends: [usize; 2], capacity: u64) -> LinkCase {
        LinkCase {
            ends,
            capacity,
            delay: self.between(0, 4),
            one_way: false,
            members: 1,
        }
    }
}

fn demand(ends: [usize; 2], volume: u64) -> DemandCase {
    DemandCase {
        ends,
        volume,
        matrix: 0,
        max_delay: None,
        max_hops: None,
        pinned: None,
    }
}

impl Case {
    /// A case that is small enough to enumerate, from any bytes.
    pub fn draw(bytes: &mut dyn FnMut() -> u8) -> Self {
        let dice = &mut Dice(bytes);
        let family = dice.below(8);
        let mut case = match family {
            0 | 1 => crossing(dice),
            2 => mesh(dice, 7, 9, 14),
            3 => mesh(dice, 10, 2, 4),
            _ => mesh(dice, 7, 3, 7),
        };
        case.symmetric = dice.one_in(3);
        if case.symmetric && family > 1 {
            // Symmetric weights bind only where traffic runs both ways.
            let last = case.demands.len() - 1;
            case.demands[last].ends = case.demands[0].ends;
            case.demands[last].ends.reverse();
        }
        if dice.one_in(4) {
            for demand in &mut case.demands {
                demand.matrix = dice.below(3) as u16;
            }
        }
        let pinned = match family {
            2 => case.demands.len() - dice.below(5),
            _ if dice.one_in(4) => 1 + dice.below(2),
            _ => 0,
        };
        case.restrict(dice, pinned);
        case
    }

    /// Pins the first demands and bounds some, mostly so that one weight vector meets all that.
    pub fn restrict(&mut self, dice: &mut Dice, pinned: usize) {
        let instance = self.instance();
        let (is_planted, has_bounds) = (!dice.one_in(4), dice.one_in(2));
        // The low bits differ from arc to arc, so no two paths tie.
        let weights: Vec<u64> = (0..instance.arcs().len())
            .map(|arc| dice.between(1, 9) << 40 | 1 << arc)
            .collect();
        let weight = |&arc: &ArcId| match instance[arc].reverse {
            _ if instance.leaves_lan(arc) => 0,
            _ if instance.enters_lan(arc) && self.symmetric => {
                weights[instance.arcs_in(instance[arc].to)[0].index()]
            }
            Some(reverse) if self.symmetric => weights[arc.min(reverse).index()],
            _ => weights[arc.index()],
        };
        for (index, demand) in self.demands.iter_mut().enumerate() {
            let [source, target] = demand.ends.map(NodeId::new);
            let mut paths = simple_paths(&instance, source, target);
            paths.sort_by_key(|path| {
                let blocked = path
                    .iter()
                    .filter(|&&arc| instance[arc].capacity == 0)
                    .count();
                (blocked, path.iter().map(weight).sum::<u64>())
            });
            let is_stray = !is_planted && dice.one_in(2);
            let Some(path) = paths.get(if is_stray {
                dice.below(paths.len().max(1))
            } else {
                0
            }) else {
                continue;
            };
            if index < pinned {
                demand.pinned = Some(path.iter().map(|&arc| instance[arc].link.index()).collect());
            }
            if has_bounds && dice.one_in(2) {
                let delay: u64 = path.iter().map(|&arc| instance[arc].delay).sum();
                let bound = delay + dice.between(0, 1) * dice.between(0, 3);
                demand.max_delay = Some(bound.saturating_sub(dice.one_in(16).into()));
            }
            if has_bounds && dice.one_in(5) {
                let hops = path
                    .iter()
                    .filter(|&&arc| !instance.leaves_lan(arc))
                    .count();
                demand.max_hops = Some((hops + dice.below(2)) as u32);
            }
        }
    }
}

/// A tree with further links, so that leaves, bridges and parallel links all occur.
fn mesh(dice: &mut Dice, most_nodes: u64, least_demands: u64, most_demands: u64) -> Case {
    let nodes = dice.between(most_nodes - 4, most_nodes) as usize;
    let mut ends: Vec<_> = (1..nodes).map(|node| [dice.below(node), node]).collect();
    ends.extend((0..dice.between(1, 5)).map(|_| dice.two_nodes(nodes)));
    let (is_even, is_directed) = (dice.one_in(2), dice.one_in(5));
    let mut links = Vec::new();
    for (index, ends) in ends.into_iter().enumerate() {
        let capacity = if is_even { 10 } else { dice.between(4, 12) };
        let is_empty = dice.one_in(if index + 1 < nodes { 32 } else { 8 });
        let mut link = dice.link(ends, if is_empty { 0 } else { capacity });
        link.one_way = is_directed && dice.one_in(2);
        if link.one_way && (index + 1 < nodes || dice.one_in(3)) {
            let capacity = dice.between(0, 12);
            let mut back = dice.link([ends[1], ends[0]], capacity);
            back.one_way = true;
            links.push(back);
        }
        links.push(link);
    }
    let demands = (0..dice.between(least_demands, most_demands))
        .map(|_| demand(dice.two_nodes(nodes), dice.between(0, 9)))
        .collect();
    Case {
        nodes,
        lans: 0,
        links,
        demands,
        symmetric: false,
    }
}

/// Two sources reach two targets over two hubs. Sending the four demands crosswise balances the
/// load and obeys Bellman's principle, but no weights do it.
fn crossing(dice: &mut Dice) -> Case {
    let nodes = 6 + dice.below(2);
    let spokes = [0, 1, 2, 3]
        .into_iter()
        .flat_map(|end| [[end, 4], [end, 5]]);
    let mut ends: Vec<_> = spokes.collect();
    if nodes == 7 {
        // A node in the middle of a spoke.
        let split = std::mem::replace(&mut ends[dice.below(8)][1], 6);
        ends.push([6, split]);
    }
    if dice.one_in(3) {
        ends.push(dice.two_nodes(nodes));
    }
    let link = |ends| {
        let capacity = dice.between(10, 12);
        dice.link(ends, capacity)
    };
    let links = ends.into_iter().map(link).collect();
    let across = [[0, 2], [0, 3], [1, 2], [1, 3]];
    let mut demands = across.map(|ends| demand(ends, dice.between(6, 9))).to_vec();
    if dice.one_in(2) {
        demands.push(demand(dice.two_nodes(nodes), dice.between(1, 5)));
    }
    Case {
        nodes,
        lans: 0,
        links,
        demands,
        symmetric: false,
    }
}

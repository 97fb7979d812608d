//! What is written reads back exactly, whatever the names.

use quickcheck::{Gen, QuickCheck};
use uspr::format::{
    parse_paths, parse_weights, write_native, write_paths, write_solution, write_weights,
};
use uspr::{Decimal, InstanceBuilder, PinnedPath, Routing};

use crate::*;

const AWKWARD: [&str; 20] = [
    "a", "A", "New York", "東京", "é", "e\u{301}", "(", ")", "#", "\"", "\\", "-", "=", "'", ",",
    ";", " ", "\r\n", "\t", "NODES",
];

/// Two names, capacity, and a byte that decides the rest.
type LinkSeed = (u8, u8, u32, u8);

fn name(seed: u8) -> String {
    let seed = usize::from(seed);
    [AWKWARD[seed % 20], AWKWARD.get(seed / 10).unwrap_or(&"")].concat()
}

fn number(value: u32, seed: u8) -> Decimal {
    format!("{value}e-{}", seed % 4).parse().unwrap()
}

/// Each link has a demand between its ends, so that its forward arc is a path.
fn build(seeds: &[LinkSeed]) -> Instance {
    let mut builder = InstanceBuilder::new();
    builder.node_at("origin", -0.1, 1e-7);
    let seeds: Vec<_> = seeds
        .iter()
        .filter(|(from, to, ..)| name(*from) != name(*to))
        .collect();
    for (index, &&(from, to, size, flags)) in seeds.iter().enumerate() {
        let flag = |bit: u8| flags & (1 << bit) != 0;
        let (id, from, to) = (
            format!("{}{index}", name(flags)),
            builder.node(&name(from)),
            builder.node(&name(to)),
        );
        let link = builder.link(id, from, to, number(size, flags));
        link.delay(number(size / 7, flags / 4))
            .weights(flag(0).then_some(size), flag(1).then_some(3))
            // Links that share an interface would be read as a LAN.
            .interfaces(
                flag(2).then(|| format!("{index}{}", name(flags))),
                flag(3).then(|| "-".repeat(index + 1)),
            );
        if flag(4) {
            link.one_way();
        }
        // Ids repeat across the matrices.
        let demand = builder.demand(
            format!("{}{}", name(index as u8 % 4), index % 4),
            from,
            to,
            number(size | 1, flags),
        );
        demand.matrix(index as u16 / 4);
        if flag(5) {
            demand.max_delay(number(size, flags));
        }
        if flag(6) {
            demand.max_hops(size % 5);
        }
    }
    builder.build().unwrap()
}

fn check(property: fn(Vec<LinkSeed>)) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(12, 1))
        .tests(500)
        .quickcheck(property);
}

#[test]
fn instances_survive() {
    check(|seeds| {
        let instance = build(&seeds);
        assert_eq!(parse(write_native(&instance)).unwrap().instance, instance);
    });
}

#[test]
fn weights_survive() {
    check(|seeds| {
        let instance = build(&seeds);
        let weights = Vec::from_iter(1..=instance.arcs().len() as u32).into();
        let read = parse_weights(
            "w",
            write_weights(&instance, &weights).as_bytes(),
            &instance,
        );
        assert_eq!(read.unwrap(), Vec::from_iter(instance.arc_ids().zip(1..)));
    });
}

#[test]
fn paths_survive() {
    check(|seeds| {
        let instance = build(&seeds);
        let direct = |pair: &uspr::Pair| [instance.links()[pair.first_demand.index()].forward];
        let routing: Routing = instance.pairs().iter().map(direct).collect();
        let pins = instance
            .pair_ids()
            .map(|pair| PinnedPath::new(pair, routing.path(pair).into()));
        let pins = Vec::from_iter(pins);
        for file in [
            write_paths(&instance, &routing),
            write_solution(&instance, &routing),
        ] {
            let mut read = parse_paths("p", file.as_bytes(), &instance).unwrap();
            read.sort_by_key(|path| path.pair);
            assert_eq!(read, pins, "{file}");
        }
    });
}

//! The certificate checker never panics, and never accepts a false claim.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use uspr::format::{ReadOptions, parse};
use uspr::{Constraints, Instance, InstanceBuilder, Ratio, audit};

/// Problems with their optima.
static PROBLEMS: LazyLock<[(Instance, Constraints, Ratio); 4]> = LazyLock::new(|| {
    let read = |bytes| {
        parse("case", bytes, &ReadOptions::default())
            .unwrap()
            .instance
    };
    let problem = |instance, symmetric, optimum: &str| {
        let mut constraints = Constraints::default();
        constraints.symmetric = symmetric;
        (instance, constraints, optimum.parse().unwrap())
    };
    let first = read(include_bytes!("../../tests/data/small/case-00.txt"));
    let second = read(include_bytes!("../../tests/data/small/case-01.txt"));
    [
        problem(first, false, "3/2"),
        problem(second, false, "38/5"),
        problem(diamond(), false, "3/5"),
        problem(diamond(), true, "3/5"),
    ]
});

/// Has a parallel link, a link without capacity, a leaf, a lone node, bounds and two matrices. The
/// demand of 6 sets the optimum.
fn diamond() -> Instance {
    let mut builder = InstanceBuilder::new();
    let nodes = ["0", "1", "2", "3", "4", "5"].map(|name| builder.node(name));
    let ends = [
        (0, 1),
        (1, 3),
        (0, 2),
        (2, 3),
        (1, 2),
        (0, 1),
        (0, 3),
        (4, 0),
    ];
    for (link, (from, to)) in ends.into_iter().enumerate() {
        let capacity = [10, 10, 10, 10, 10, 5, 0, 10][link];
        builder
            .link(link.to_string(), nodes[from], nodes[to], capacity)
            .delay(1);
    }
    builder.demand("large", nodes[0], nodes[3], 6).max_delay(2);
    builder.demand("small", nodes[1], nodes[3], 4);
    builder
        .demand("leaf", nodes[4], nodes[3], 5)
        .max_hops(3)
        .matrix(1);
    builder.build().unwrap()
}

fuzz_target!(|bytes: &[u8]| {
    for (instance, constraints, optimum) in PROBLEMS.iter() {
        if let Ok(proved) = audit::check(instance, constraints, &[], bytes) {
            assert!(proved.lower_bound.is_some_and(|bound| bound <= *optimum));
            assert!(
                proved
                    .solution
                    .is_none_or(|found| found.congestion >= *optimum)
            );
        }
        // As the proof of a claim that is barely false. Its reductions go before the cutoff.
        let above = format!("{}1/{}0", optimum.numerator(), optimum.denominator());
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let reductions =
            lines.take_while(|line| line.starts_with(b"drop") || line.starts_with(b"fold"));
        let (reductions, steps) = bytes.split_at(reductions.map(<[u8]>::len).sum());
        let head = format!("uspr-certificate 1\nclaim bound {above}\nproof\n");
        let cutoff = format!("\ncutoff {above}\n");
        let forged = [
            head.as_bytes(),
            reductions,
            cutoff.as_bytes(),
            steps,
            b"\nend\n",
        ]
        .concat();
        assert!(audit::check(instance, constraints, &[], &forged[..]).is_err());
    }
});

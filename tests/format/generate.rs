//! Generated instances.

use uspr::generate::{Demands, GenerateError, Spec, Topology, generate};

use crate::*;

#[test]
fn shapes_have_their_sizes_and_survive_writing() {
    for (topology, nodes, links) in [
        (Topology::Ring { nodes: 7 }, 7, 7),
        (Topology::Ladder { rungs: 5 }, 10, 13),
        (
            Topology::Grid {
                rows: 3,
                columns: 4,
            },
            12,
            17,
        ),
        (Topology::Geographic { nodes: 20 }, 20, 37),
    ] {
        let mut spec = Spec::new(topology);
        spec.stretch = "1.5".parse().ok();
        let instance = generate(&spec).unwrap();
        let sizes = (
            instance.nodes().len(),
            instance.links().len(),
            instance.pairs().len(),
        );
        assert_eq!(sizes, (nodes, links, nodes * (nodes - 1)));
        // Only a pair that is connected gets a bound.
        assert!(instance.pairs().iter().all(|pair| pair.max_delay.is_some()));
        assert_eq!(
            parse(format::write_native(&instance)).unwrap().instance,
            instance
        );
        assert_eq!(generate(&spec).unwrap(), instance);
        spec.seed = 1;
        assert_ne!(generate(&spec).unwrap(), instance);
    }
}

#[test]
fn a_seed_means_the_same_everywhere() {
    let instance = generate(&Spec::new(Topology::Geographic { nodes: 3 })).unwrap();
    assert_eq!(instance.nodes()[0].position, Some((12.086, 38.305)));
    assert_eq!(delays(&instance)[..2], ["1.054", "11.42"]);
}

#[test]
fn demands_are_as_many_as_asked() {
    let mut spec = Spec::new(Topology::Ladder { rungs: 4 });
    spec.demands = Demands::Random(55);
    assert_eq!(generate(&spec).unwrap().pairs().len(), 55);
    spec.demands = Demands::EndToEnd(3);
    let instance = generate(&spec).unwrap();
    let ends = instance
        .pairs()
        .iter()
        .map(|pair| (pair.source.index(), pair.target.index()));
    assert_eq!(Vec::from_iter(ends), [(2, 5), (1, 6), (0, 7)]);
}

#[test]
fn impossible_specs_are_refused() {
    let refusal = |topology, demands, stretch: &str| {
        let mut spec = Spec::new(topology);
        (spec.demands, spec.stretch) = (demands, stretch.parse().ok());
        generate(&spec).unwrap_err()
    };
    let (ring, huge) = (
        Topology::Ring { nodes: 3 },
        Topology::Grid {
            rows: usize::MAX,
            columns: 2,
        },
    );
    assert_eq!(
        refusal(huge, Demands::AllPairs, ""),
        GenerateError::Nodes {
            least: 2,
            most: 20_000
        }
    );
    assert_eq!(
        refusal(ring, Demands::Random(7), ""),
        GenerateError::Demands { asked: 7, most: 6 }
    );
    assert_eq!(
        refusal(ring, Demands::EndToEnd(1), ""),
        GenerateError::NotALadder
    );
    assert_eq!(
        refusal(ring, Demands::AllPairs, "0.9"),
        GenerateError::Stretch
    );
}

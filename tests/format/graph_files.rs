//! Graphs as people publish them, with the results of `field/cases/INDEX.tsv` and the counts of
//! `field/real/SOURCES.tsv`.

use crate::*;

fn read(network: &str, demands: Option<&str>) -> Result<Network, ReadError> {
    let data = std::env::var("USPR_DATA").expect("USPR_DATA names the data folder");
    let folder = Path::new(&data).join("field");
    let mut options = ReadOptions::default();
    options
        .demands
        .extend(demands.map(|file| folder.join(file)));
    format::read(folder.join(network), &options)
}

fn totals(instance: &Instance) -> Vec<String> {
    let total = |matrix| {
        instance
            .traffic(instance.volumes(matrix).iter().sum())
            .to_string()
    };
    (0..instance.matrix_count()).map(total).collect()
}

#[test]
#[ignore = "needs USPR_DATA"]
fn published_graphs_have_their_counts() {
    for (file, nodes, links, with_speed, total) in [
        ("topozoo-garr.graphml", 61, 89, 77, Some("206378")),
        ("topozoo-garr-nx.json", 61, 89, 77, Some("206378")),
        ("topozoo-arnes.graphml", 34, 47, 44, Some("84")),
        ("zoo-uninett2010.graphml", 74, 101, 98, Some("249.5")),
        ("zoo-output.gml", 19, 28, 28, None),
        ("zoo-rediris-rewritten.gml", 19, 64, 64, None),
        ("topohub-abilene.gml", 12, 15, 0, None),
        ("topohub-abilene.json", 12, 15, 0, None),
        ("roadef-toy-net.json", 7, 22, 22, None),
    ] {
        let instance = read(&format!("real/{file}"), None).unwrap().instance;
        let speeds = instance
            .links()
            .iter()
            .map(|link| instance[link.forward].capacity);
        let speeds = Vec::from_iter(speeds.filter(|&speed| speed > 0));
        let counts = (instance.nodes().len(), instance.links().len(), speeds.len());
        assert_eq!(counts, (nodes, links, with_speed), "{file}");
        // In Mbit/s, unless all links have one other unit.
        if let Some(total) = total {
            assert_eq!(instance.traffic(speeds.iter().sum()).to_string(), total);
        }
    }
    let rediris = read("real/zoo-rediris-rewritten.gml", None).unwrap();
    assert_eq!(rediris.instance.arcs().len(), 64);
    let abilene = read("real/topohub-abilene.json", None).unwrap().instance;
    assert_eq!(
        (abilene.demands().len(), &*abilene.nodes()[0].name),
        (132, "ATLAM5")
    );
    assert_eq!(totals(&abilene), ["3000002"]);
    let toy = read("real/roadef-toy-net.json", Some("real/roadef-toy-tm.json"));
    assert_eq!(totals(&toy.unwrap().instance), ["150", "150"]);
}

#[test]
#[ignore = "needs USPR_DATA"]
fn small_graphs_have_their_results() {
    let case = |network: &str, demands: Option<&str>| {
        let demands = demands.map(|file| format!("cases/{file}"));
        read(&format!("cases/{network}"), demands.as_deref())
    };
    for (network, demands, expected, congestion) in [
        (
            "zoo-linkspeed.json",
            "dem-gbps.csv",
            &["10000", "10000", "622"][..],
            "4/5",
        ),
        (
            "nx1-positions.json",
            "dem-01.csv",
            &["10", "40", "100"],
            "1/2",
        ),
        ("node-names.json", "dem.csv", &["10", "10"], "4/5"),
    ] {
        let instance = case(network, Some(demands)).unwrap().instance;
        assert_eq!(capacities(&instance), expected);
        let outcome = uspr::solve(&instance, &uspr::Settings::default()).unwrap();
        assert_eq!(
            outcome.solution.unwrap().congestion,
            congestion.parse().unwrap()
        );
    }
    for file in ["zoo.gml", "zoo.graphml"] {
        let instance = case(file, None).unwrap().instance;
        assert_eq!(instance.nodes().len(), 3);
        assert_eq!(capacities(&instance), ["10000", "622", "0"]);
    }
    let nan = case("python-nan.json", None).unwrap().instance;
    assert_eq!((nan.links().len(), nan.nodes()[0].position), (1, None));
    let roadef = case("roadef-net.json", Some("roadef-tm.json"))
        .unwrap()
        .instance;
    assert_eq!(roadef.arcs().len(), 4);
    assert_eq!(totals(&roadef), ["100", "110"]);
    assert_notice(&case("undirected-ends.json", None).unwrap(), "of one end");
    for (file, name) in [
        ("pyntm-model.csv", "a pyNTM model"),
        ("wae-plan.txt", "a file of several tables"),
        ("net2plan.n2p", "neither SNDlib nor GraphML"),
        ("nx-adjacency.json", "adjacency_data"),
        ("yates.dot", "Graphviz DOT"),
        ("lab.clab.yml", "YAML"),
    ] {
        assert_refused(case(file, None), name);
    }
}

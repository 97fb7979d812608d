//! The public data sets read with their published counts.

use crate::*;

fn data(path: &str) -> PathBuf {
    Path::new(&std::env::var("USPR_DATA").expect("USPR_DATA names the data folder")).join(path)
}

fn read(path: &str) -> Result<Network, ReadError> {
    format::read(data(path), &ReadOptions::default())
}

fn rows(table: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data(table)).unwrap();
    text.lines()
        .skip(1)
        .map(|line| line.split('\t').map(String::from).collect())
        .collect()
}

#[test]
#[ignore = "needs USPR_DATA"]
fn benchmarks_have_their_counts() {
    for row in rows("BEST.tsv") {
        let instance = read(&row[0]).unwrap().instance;
        let counts = [
            instance.nodes().len(),
            instance.arcs().len(),
            instance.demands().len(),
        ];
        assert_eq!(
            counts.map(|count| count.to_string()),
            row[1..4],
            "{}",
            row[0]
        );
    }
}

#[test]
#[ignore = "needs USPR_DATA"]
fn xml_networks_equal_their_native_twins() {
    for name in [
        "abilene", "atlanta", "dfn-gwin", "geant", "polska", "sun", "ta1",
    ] {
        let (xml, native) = (
            format!("sndlib-xml/{name}.xml"),
            format!("sndlib/{name}.txt"),
        );
        assert!(
            read(&xml).unwrap().instance == read(&native).unwrap().instance,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs USPR_DATA"]
fn edited_files_are_read_or_refused_by_cause() {
    for row in rows("wild/INDEX.tsv") {
        let result = read(&format!("wild/{}", row[0]));
        match &*row[0] {
            "ring10-demands-unknown-nodes.txt" => assert_refused(result, "undeclared node"),
            "germany50-no-sections.txt" => assert_refused(result, "no sections"),
            "polska-solution-from-solver.xml" => assert_refused(result, "solution, not a network"),
            name => {
                let instance = result.unwrap().instance;
                let counts = [
                    instance.nodes().len(),
                    instance.links().len(),
                    instance.demands().len(),
                ];
                assert_eq!(counts.map(|count| count.to_string()), row[2..5], "{name}");
                assert_eq!(
                    instance
                        .traffic(instance.volumes(0).iter().sum())
                        .to_string(),
                    row[5]
                );
            }
        }
    }
}

#[test]
#[ignore = "needs USPR_DATA"]
fn measured_matrices_join_their_networks() {
    for name in ["abilene", "geant"] {
        let files = std::fs::read_dir(data("matrices"))
            .unwrap()
            .map(|file| file.unwrap());
        let own = files.filter(|file| file.file_name().to_string_lossy().contains(name));
        let mut options = ReadOptions::default();
        options.demands = own.map(|file| file.path()).collect();
        let instance = format::read(data(&format!("sndlib/{name}.txt")), &options)
            .unwrap()
            .instance;
        assert_eq!(instance.matrix_count(), 6);
        assert!(
            parse(format::write_native(&instance))
                .unwrap()
                .instance
                .demands()
                == instance.demands()
        );
    }
}

#[test]
#[ignore = "needs USPR_DATA"]
fn solutions_give_a_path_for_each_demand() {
    for (network, solution) in [
        (
            "sndlib-examples/network.txt",
            "sndlib-examples/solution.txt",
        ),
        (
            "sndlib-examples/network.xml",
            "sndlib-examples/solution.xml",
        ),
        ("sndlib/polska.txt", "wild/polska-solution-from-solver.xml"),
    ] {
        let instance = read(network).unwrap().instance;
        let paths = format::read_paths(data(solution), &instance).unwrap();
        assert_eq!(paths.len(), instance.demands().len());
    }
}

//! Files of weights and paths, and saving.

use std::fs;

use uspr::format::{parse_paths, parse_weights, save, write_paths, write_solution, write_weights};
use uspr::{ArcId, Routing};

use crate::*;

fn weights(file: &str, instance: &Instance) -> Result<Vec<(usize, i64)>, ReadError> {
    let rows = parse_weights("w", file.as_bytes(), instance)?;
    Ok(rows
        .into_iter()
        .map(|(arc, weight)| (arc.index(), weight))
        .collect())
}

fn paths(file: &str) -> Result<Vec<Vec<usize>>, ReadError> {
    let paths = parse_paths("p", file.as_bytes(), &square())?;
    Ok(paths
        .iter()
        .map(|path| path.arcs.iter().map(|arc| arc.index()).collect())
        .collect())
}

#[test]
fn weights_are_returned_as_listed() {
    let read = |file: &str| weights(file, &square()).unwrap();
    assert_eq!(read(&text("square-report.json")), [(0, 1), (1, 2)]);
    let typed = "Today\nTo;From;Metric\nbern;ZÜRICH;0\nBern;Zürich;-3\nLyon;Nantes;70 000,0";
    assert_eq!(read(typed), [(1, 0), (1, -3), (5, 70_000)]);
    assert_eq!(
        read("from,to,weight,reverse weight\nBern,Zürich,\"1,500\",2"),
        [(0, 1500), (1, 2)]
    );
}

#[test]
fn weights_that_fit_no_arc_are_refused() {
    for (row, message) in [
        ("L9,Bern,Zürich,1", "w:2:1: undeclared link `L9`"),
        (
            "L2,Bern,Zürich,1",
            "link `L2` does not lead from `Bern` to `Zürich`",
        ),
        (",Bern,Lyon,1", "no link leads from `Bern` to `Lyon`"),
        ("L1,Bern,Zürich,1.5", "w:2:16: expected a whole number"),
        ("L1,Bern,Zürich,1e30", "out of range"),
    ] {
        assert_refused(
            weights(&format!("link,from,to,weight\n{row}"), &square()),
            message,
        );
    }
    let parallel = parse("from,to\nA,B\nA,B").unwrap().instance;
    assert_refused(weights("from,to,weight\nA,B,1", &parallel), "name the link");
    assert_refused(
        weights(
            "from;to;weight\nA;B;1,000",
            &parse("from,to\nA,B").unwrap().instance,
        ),
        "may be 1000",
    );
    assert_refused(
        weights(r#"{"weights": []}"#, &parallel),
        "the report has no weights",
    );
}

#[test]
fn every_form_of_paths_reads_alike() {
    let files = [
        "square-paths.csv",
        "square-solution.txt",
        "square-solution.xml",
        "square-report.json",
    ];
    let typed = [
        "demand,path\nD1,Bern > Zürich > Lyon\nD2,nantes bern zürich\nD1,Bern-Zürich-Lyon",
        "path\nBern->Zürich->Lyon\nNantes->Bern->Zürich",
        "demand;links\nD1;L1 L2\nD2;L4, L1",
        "demand,from,to\nD1,Bern,Zürich\nD1,Zürich,Lyon\nD2,Nantes,Bern\nD2,Bern,Zürich",
    ];
    for file in files.map(text).into_iter().chain(typed.map(String::from)) {
        assert_eq!(paths(&file).unwrap(), [[0, 2], [6, 0]], "{file}");
    }
}

#[test]
fn paths_that_fit_no_demand_are_refused() {
    for (file, message) in [
        ("demand,path\nD9,Bern Zürich Lyon", "undeclared demand `D9`"),
        (
            "demand,path\nD1,Bern Zürich",
            "`D1` runs from `Bern` to `Lyon`, but its path leads",
        ),
        ("demand,path\nD1,Bern Lyon", "no link leads"),
        (
            "demand,path\nD1,Bern Nantes Bern Zürich Lyon",
            "visits a node twice",
        ),
        (
            "path\nBern Zürich",
            "no demand runs from `Bern` to `Zürich`",
        ),
        (
            "demand,hop,from,to\nD1,1,Bern,Zürich\nD1,3,Zürich,Lyon",
            "p:3:1: expected hop 2",
        ),
        (
            "ROUTINGS (\nD1 ( 1 ( L1 L2 ) 1 ( L4 L3 ) )\n)",
            "p:2:1: demand `D1` is split",
        ),
        (
            "ROUTINGS (\nD1 ( 1 ( L1 L3 ) )\n)",
            "these links are no path",
        ),
        (
            "ROUTINGS L1 (\n)",
            "no routing for the state without failures",
        ),
        (
            &text("square.txt"),
            "this is an SNDlib network, not a file of paths",
        ),
    ] {
        assert_refused(paths(file), message);
    }
}

#[test]
fn written_files_are_the_documented_ones() {
    let routing: Routing = [[6, 0], [0, 2]]
        .map(|path| path.map(ArcId::new))
        .into_iter()
        .collect();
    assert_eq!(write_paths(&square(), &routing), text("square-paths.csv"));
    assert_eq!(
        write_solution(&square(), &routing),
        text("square-solution.txt")
    );
    let weights = vec![1, 2, 3, 4, 5, 6, 7, 1500].into();
    assert_eq!(
        write_weights(&square(), &weights),
        text("square-weights.csv")
    );
}

#[test]
fn names_are_no_formulas() {
    let instance = parse("id,from,to\n@L,=1+1,-2").unwrap().instance;
    let written = write_weights(&instance, &vec![1, 2].into());
    assert_eq!(written.lines().nth(1), Some("'@L,'=1+1,'-2,1"));
}

#[test]
fn saving_leaves_the_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out");
    save(&file, b"a longer text").unwrap();
    save(&file, b"new").unwrap();
    assert_eq!(fs::read(&file).unwrap(), b"new");
    let error = save(folder.path().join("absent/out"), b"").unwrap_err();
    assert_eq!(error.kind(), std::io::ErrorKind::NotFound);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_keeps_modes_and_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [plain, saved, link] = ["plain", "saved", "link"].map(|name| folder.path().join(name));
    let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    fs::write(&plain, "").unwrap();
    save(&saved, b"").unwrap();
    assert_eq!(mode(&saved), mode(&plain));
    fs::set_permissions(&saved, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("saved", &link).unwrap();
    save(&link, b"new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(
        (mode(&saved), fs::read(&saved).unwrap()),
        (0o640, b"new".to_vec())
    );
    save("/dev/null", b"gone").unwrap();
}

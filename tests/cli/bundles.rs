//! `--bundle`.

use crate::scratch::{Scratch, says};

/// Three equal links from A to B, one of them listed from the other end, and a way round over C.
const LINKS: &str = "\
id,from,to,capacity,weight,from interface,to interface
m1,A,B,10,2,a1,b1
ac,A,C,10,1,a4,c1
m2,B,A,10,2,b2,a2
m3,A,B,10,2,a3,b3
cb,C,B,10,1,c2,b4
";
const NET: &str = "net.csv --demands traffic.csv";

fn scratch(links: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("net.csv", links);
    scratch.write("traffic.csv", "from,to,volume\nA,B,12\n");
    scratch
}

#[test]
fn a_bundle_has_one_weight_and_all_the_capacity() {
    let scratch = scratch(LINKS);
    assert_eq!(
        scratch.json(0, &format!("solve {NET}"))["congestion_exact"],
        "6/5"
    );
    let report = scratch.json(0, &format!("solve {NET} --bundle --weights-out w.csv"));
    assert_eq!(
        [&report["status"], &report["congestion_exact"]],
        ["optimal", "2/5"]
    );
    assert_eq!(report["weights"][1]["members"][1]["interface"], "b2");
    scratch.write("report.json", &report.to_string());
    for flags in [
        "--weights w.csv --bundle",
        "--weights report.json --bundle",
        "--weights w.csv --ties split",
    ] {
        assert_eq!(
            scratch.json(0, &format!("verify {NET} {flags}"))["congestion_exact"],
            "2/5"
        );
    }
    scratch.write("w.csv", "link,from,to,weight\nm1,A,B,1\nm2,A,B,2\n");
    scratch.refuses(
        &format!("verify {NET} --bundle --weights w.csv"),
        "`m1+m2+m3` have the weights 1 and 2",
    );
}

#[test]
fn a_link_failure_takes_one_member_and_the_proof_says_so() {
    let scratch = scratch(LINKS);
    let problem = format!("{NET} --bundle --survive links");
    let report = scratch.json(
        0,
        &format!("solve {problem} --certificate proof.txt --weights-out w.csv"),
    );
    assert_eq!(
        [&report["status"], &report["congestion_exact"]],
        ["optimal", "3/5"]
    );
    assert_eq!(report["intact_congestion_exact"], "2/5");
    assert_eq!(report["worst_loads"][0]["utilisation"], 0.6);
    says(
        &scratch.read("proof.txt"),
        &["flag --bundle", "failure members 0 2 1 2"],
    );
    scratch.run(0, &format!("check {problem} proof.txt"));
    scratch.run(1, &format!("check {NET} --survive links proof.txt"));
    let audit = scratch.run(
        0,
        &format!("verify {NET} --bundle --weights w.csv --failures"),
    );
    says(&audit.stdout, &["0.6, when one link of m1+m2+m3 fails"]);
}

#[test]
fn members_count_one_each_at_a_tie_and_in_groups() {
    let one_way = "id,from,to,capacity,weight\n\
        m1,A,B,10,2\nm2,A,B,10,2\nm3,A,B,10,2\nr1,B,A,5,2\nr2,B,A,5,2\nr3,B,A,5,2\n\
        ac,A,C,10,1\nca,C,A,10,1\ncb,C,B,10,1\nbc,B,C,10,1\n";
    for (links, group, congestion) in [
        (LINKS, "link\nduct,ac", "2/5"),
        (LINKS, "link\nduct,m2", "2/5"),
        (LINKS, "link\nduct,m2\nduct,m2", "2/5"),
        (LINKS, "link\nduct,m1\nduct,m3", "3/5"),
        (LINKS, "link\nduct,m1\nduct,m3\nduct,cb", "6/5"),
        (LINKS, "from,to\nduct,A,B", "6/5"),
        (one_way, "link\nduct,m2\nduct,r2", "2/5"),
        (one_way, "link\nduct,m1\nduct,r2", "3/5"),
    ] {
        let scratch = scratch(links);
        scratch.write("ducts.csv", &format!("group,{group}\n"));
        // With ties split, the members as links of their own must give the same.
        for flag in ["--bundle", ""] {
            let report = scratch.json(
                0,
                &format!("verify {NET} --ties split --survive ducts.csv {flag}"),
            );
            assert_eq!(report["intact_congestion_exact"], "3/10");
            assert_eq!(report["congestion_exact"], congestion, "{group} {flag}");
        }
    }
}

#[test]
fn unequal_links_stay_apart() {
    for (other, difference) in [("m3,A,B,40,2", "capacity"), ("m3,A,B,10,7", "weight")] {
        let scratch = scratch(&LINKS.replace("m3,A,B,10,2", other));
        assert_eq!(scratch.json(0, "info net.csv --bundle")["links"], 4);
        let notice = format!("`m1+m2` and `m3` differ in {difference}");
        says(
            &scratch.run(0, "info net.csv --bundle").stderr,
            &["stay apart", &notice],
        );
    }
}

#[test]
fn config_sets_each_member_and_convert_keeps_them() {
    let scratch = scratch(LINKS);
    scratch.run(0, &format!("convert {NET} --bundle -o net.txt"));
    assert_eq!(scratch.json(0, "info net.txt")["links"], 3);
    assert_eq!(
        scratch.run(0, "convert net.txt").stdout,
        scratch.read("net.txt")
    );
    scratch.write(
        "w.csv",
        "from,to,weight\nA,B,5\nB,A,6\nA,C,9\nC,A,9\nB,C,9\nC,B,9\n",
    );
    for network in [&format!("{NET} --bundle"), "net.txt"] {
        let text = scratch
            .run(0, &format!("config {network} --weights w.csv --vendor frr"))
            .stdout;
        for member in 1..=3 {
            let [a, b] = [("a", 5), ("b", 6)]
                .map(|(end, cost)| format!("interface {end}{member} ip ospf cost {cost}"));
            says(&text, &[&a, &b]);
        }
    }
}

//! Lists, matrices and series of demands as people keep them.

use crate::*;

const NAMED: &str = "from,to,capacity (Mbps)\nAsh,Birch,10\nBirch,Cedar,10";
/// Its nodes first appear in another order than that of their numbers.
const NUMBERED: &str = "from,to,capacity\n2,1,10\n1,0,10";

/// The volume of each pair in each matrix, the matrices parted by `|`.
pub fn matrices(network: &Network) -> String {
    let instance = &network.instance;
    let matrix = |matrix| {
        let volumes = instance.pairs().iter().zip(instance.volumes(matrix));
        let mut cells = Vec::from_iter(volumes.filter(|(_, volume)| **volume > 0).map(
            |(pair, &volume)| {
                let (source, target) = (&instance[pair.source].name, &instance[pair.target].name);
                format!("{source}>{target} {}", instance.traffic(volume))
            },
        ));
        cells.sort();
        cells.join(", ")
    };
    Vec::from_iter((0..instance.matrix_count()).map(matrix)).join(" | ")
}

fn read(links: &str, demands: &str, columns: &[&str]) -> Result<Network, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, demands).unwrap();
    parse_with(links, |options| {
        options.demands.push(file.path().into());
        options.columns = columns.iter().map(|text| text.parse().unwrap()).collect();
    })
}

#[track_caller]
fn assert_traffic(links: &str, expected: &str, tables: &[&str]) {
    for table in tables {
        let network = read(links, table, &[]).unwrap_or_else(|error| panic!("{error} in\n{table}"));
        assert_eq!(matrices(&network), expected, "in\n{table}");
    }
}

#[track_caller]
fn assert_refusals(links: &str, cases: &[(&str, &str)]) {
    for (table, reason) in cases {
        assert_refused(read(links, table, &[]), reason);
    }
}

#[test]
fn labels_say_whether_rows_are_destinations() {
    let body = "Ash,Birch\nCedar,8,1";
    let with =
        |starts: &[&str]| Vec::from_iter(starts.iter().map(|start| format!("{start},{body}")));
    for table in with(&[
        "to \\ from",
        "Dst/Src",
        "destination",
        "DestNode \\ SourceNode (Mbps)",
        "From → / To ↓",
        "Source (columns) / Destination (rows)",
        "Sum of Mbps,Source,\nDestination",
        "Sum of Mbps,Origin,\nRow Labels",
        ",From,\nTo",
        "Rows are destinations\n",
        "\"# rows: egress, columns: ingress\"\n",
        "Traffic from column to row\nMbps",
    ]) {
        assert_traffic(NAMED, "Ash>Cedar 8, Birch>Cedar 1", &[&table]);
        assert_notice(
            &read(NAMED, &table, &[]).unwrap(),
            "the rows are the destinations",
        );
    }
    for table in with(&[
        "",
        "from \\ to",
        "Source",
        "src->dst",
        "To →",
        "Sum of Mbps,Destination,\nSource",
        ",To,\n",
        "Traffic to customers; rows sum to the total\n",
        "Rows are sources and columns are destinations\n",
        ",Source: NetFlow,\n",
        ",Source:,NetFlow\n",
        "Source: billing; columns in Mbps\nfrom/to",
    ]) {
        assert_traffic(NAMED, "Cedar>Ash 8, Cedar>Birch 1", &[&table]);
    }
    assert_traffic(
        NAMED,
        "Ash>Cedar 8, Birch>Cedar 1",
        &[
            "src,Ash,Birch\ndst,,\nCedar,8,1",
            ";;Ash;Birch\nDestination;Cedar;8;1",
            "dst,Cedar\nsrc,\nAsh,8\nBirch,1",
        ],
    );
    assert_refusals(
        NAMED,
        &[
            (
                "To:,Ash,Birch\nCedar,8,1",
                "`To:` may label the rows or the columns",
            ),
            (
                "Egress traffic,Ash,Birch\nCedar,8,1",
                "`Egress traffic` may label",
            ),
            (
                "Rows hold destinations\n,Ash,Birch\nCedar,8,1",
                "`Rows hold destinations` may label",
            ),
            (
                "Destination,,\n,Ash,Birch\nCedar,8,1",
                "`Destination` may label the rows or",
            ),
            (
                "Rows are destinations\nfrom/to,Ash,Birch\nCedar,8,1",
                "contradict each other",
            ),
        ],
    );
}

#[test]
fn text_beside_a_matrix_is_ignored() {
    let tables = [
        "Mbit/s,Ash,Birch,Cedar,Remarks\nAsh,0,0,8,checked\nBirch,0,0,0,",
        ";Cedar;Notes;Comment\nAsh;8;2024;2nd try",
        ",Owner,Birch,Cedar,Total\nAsh,Ann,0,8,8\nTotal,,0,8,8",
        ",Birch,Cedar,\nAsh,0,8,estimate",
        "Region,Node,Birch,Cedar\nNorth,Ash,0,8",
        "      Ash Birch Cedar\nAsh   0   0     8\nBirch 0   0     0",
        "\"Ash\",\"Cedar\"\n\"Ash\",0,8",
    ];
    assert_traffic(NAMED, "Ash>Cedar 8", &tables);
    assert_notice(
        &read(NAMED, tables[0], &[]).unwrap(),
        "ignored the columns `Remarks`",
    );
    assert_refusals(
        NAMED,
        &[(",Ash,Birch,Cedra\nAsh,0,1,8", "undeclared node `Cedra`")],
    );
}

#[test]
fn volumes_may_have_a_column_of_units() {
    assert_traffic(
        NAMED,
        "Ash>Cedar 2000, Birch>Cedar 5",
        &[
            "from,to,volume,unit\nAsh,Cedar,2,Gbps\nBirch,Cedar,5,Mbps",
            "Traffic Units;src;dst;traffic\nG;Ash;Cedar;2\nk;Birch;Cedar;5000",
            "from,to,volume,unit\nAsh,Cedar,2,Gbps\nBirch,Cedar,0.005,Gbps",
            ",Ash,Cedar,Unit\nAsh,0,2,Gbps\nBirch,0,5,Mbps",
            "time,Ash->Cedar (Gbps),Birch->Cedar (Mbps)\n09:00,2,5",
        ],
    );
}

#[test]
fn infinite_and_unknown_volumes_are_named() {
    let unknown = read(NAMED, ",Ash,Birch,Cedar\nAsh,inf,NaN,8", &[]).unwrap();
    assert_eq!(matrices(&unknown), "Ash>Cedar 8");
    assert_notice(
        &unknown,
        "took 1 of the cells for no demand; the first is `NaN` on line 2",
    );
    let unbounded = "from,to,volume,max delay,max hops\nAsh,Cedar,8,inf,unlimited";
    assert_traffic(NAMED, "Ash>Cedar 8", &[unbounded]);
    assert_refusals(
        NAMED,
        &[
            (
                ",Birch,Cedar\nAsh,inf,8",
                "2:5: expected a finite number for `volume`, found `inf`",
            ),
            (
                "from,to,volume\nAsh,Cedar,nan",
                "no value for `volume`, only `nan`",
            ),
            ("time,Ash->Cedar\n1,Inf", "found `Inf`"),
        ],
    );
}

#[test]
fn each_time_of_a_series_is_a_matrix() {
    assert_traffic(
        NAMED,
        "Ash>Cedar 5, Cedar>Ash 1 | Ash>Cedar 6",
        &[
            "time,from,to,Mbps\n09:00,Ash,Cedar,5\n09:00,Cedar,Ash,1\n10:00,Ash,Cedar,6",
            "src;dst;volume;Hour\nAsh;Cedar;5;9\nAsh;Cedar;6;10\nCedar;Ash;1;9",
            "day,hour,from,to,volume\n1,9,Ash,Cedar,5\n1,9,Cedar,Ash,1\n2,9,Ash,Cedar,6",
            "Zeit,from,to,volume\n2024-03-01,Ash,Cedar,5\n2024-03-01,Cedar,Ash,1\n2024-03-02,Ash,Cedar,6",
            "id,scenario,from,to,volume\na,low,Ash,Cedar,5\nb,low,Cedar,Ash,1\na,high,Ash,Cedar,6",
            "from,to,09:00,10:00\nAsh,Cedar,5,6\nCedar,Ash,1,",
            "from,to,Mbps Jan,Mbps Feb\nAsh,Cedar,5,6\nCedar,Ash,1,0",
            "time,Ash->Cedar,Cedar->Ash\n09:00,5,1\n10:00,6,0\nMax,6,1",
            "time,Ash>Cedar,Cedar>Ash\n,-,-\n1,5,1\n2,6,-",
            "Ash_Cedar;Cedar_Ash;note\n5;1;x\n6;;",
            ",Ash → Cedar,Cedar to Ash,Total\n0,5,1,6\n1,6,0,6",
            "t Ash-Cedar Cedar-Ash\n0 5 1\n1 6 0",
            "time,from,Ash,Cedar\n9,Ash,0,5\n9,Cedar,1,0\n10,Ash,0,6",
        ],
    );
    let dated = read(
        NAMED,
        "from,to,volume,date\nAsh,Cedar,5,May\nCedar,Ash,1,June",
        &[],
    )
    .unwrap();
    assert_eq!(matrices(&dated), "Ash>Cedar 5, Cedar>Ash 1");
    assert_notice(&dated, "one traffic matrix, although they differ in `date`");
    let runs = "from,to,volume,run\nAsh,Cedar,5,a\nAsh,Cedar,6,b";
    assert_notice(
        &read(NAMED, runs, &[]).unwrap(),
        "lines 2 and 3, which differ in `run`",
    );
    assert_eq!(
        matrices(&read(NAMED, runs, &["time=run"]).unwrap()),
        "Ash>Cedar 5 | Ash>Cedar 6"
    );
    assert_refusals(
        NAMED,
        &[
            (
                "id,from,to,volume,date\na,Ash,Cedar,5,May\nb,Ash,Cedar,6,June",
                "differ in id and in `date`",
            ),
            ("time,Ash->Cedar,Cedar->Ahs\n1,5,1", "undeclared node `Ahs`"),
            ("time,Ash->Cedar,Ash>Cedar\n1,5,1", "is given twice"),
            (
                "# day\nfrom,to,volume\nAsh,Cedar,5\n# night\nfrom,to,volume\nAsh,Cedar,6",
                "a second table starts on line 5",
            ),
            (
                "from,to,volume\nAsh,Cedar,5\nfrom,to,volume\nAsh,Cedar,6",
                "a second table starts on line 3",
            ),
        ],
    );
}

#[test]
fn a_list_may_have_a_status_or_both_directions() {
    assert_traffic(
        NAMED,
        "Ash>Cedar 5, Cedar>Ash 5",
        &[
            "from,to,volume,status\nAsh,Cedar,5,active\nCedar,Ash,5,active\nAsh,Birch,9,cancelled",
            "from,to,volume,bidirectional\nAsh,Cedar,5,yes",
            "Side A,Side Z,Traffic ZA,Traffic AZ\nAsh,Cedar,5,5",
        ],
    );
}

#[test]
fn a_bare_matrix_follows_the_order_of_the_nodes() {
    assert_traffic(
        NUMBERED,
        "0>2 8, 1>0 5",
        &[
            "0 0 8\n5 0 0\n0 0 0\n",
            "# from numpy\n0.0e+00,0.0e+00,8.0e+00\n5.0e+00,0.0e+00,0.0e+00\n0,0,0",
            "0;0;8,0\n5;0;0\n0;0;0",
            "0,1,2\n0,0,8\n5,0,0\n0,0,0",
            "2,1,0\n0,0,0\n0,0,5\n8,0,0",
            "0\t0\t8\t5\t0\t0\t0\t0\t0",
            ",0,1,2\n0,0,0,8\n1,5,0,0\n2,0,0,0",
        ],
    );
    assert_traffic(
        NUMBERED,
        "0>2 8 | 2>0 7",
        &[
            "0 0 8 0 0 0 0 0 0 \n0 0 0 0 0 0 7 0 0 \n",
            "09:00,0,0,8,0,0,0,0,0,0\n10:00,0,0,0,0,0,0,7,0,0",
            "0 0 8\n0 0 0\n0 0 0\n\n0 0 0\n0 0 0\n7 0 0",
        ],
    );
    assert_traffic(
        NAMED,
        "Ash>Cedar 8",
        &[
            "0 0 8\n0 0 0\n0 0 0",
            "Cedar,Ash,Birch\n0,0,0\n8,0,0\n0,0,0",
        ],
    );
    assert_traffic(NUMBERED, "0>1 1, 1>2 2, 2>0 2", &["0 1 0\n0 0 2\n2 0 0"]);
    assert_refusals(
        "from,to\nSite1,Site2",
        &[("Site1,Site2,5,6\nSite2,Site1,7,8", "The header is missing")],
    );
    assert_traffic("from,to\nr10,r9", "r9>r10 8", &["0 8\n0 0"]);
    assert_traffic(
        "NODES (\nQ\nP\n)\nLINKS (\nL ( P Q )\n)",
        "Q>P 8",
        &["0 8\n0 0"],
    );
    assert_refusals(
        "from,to\nQ,P",
        &[("0 8\n0 0", "may be sorted or in the network's order")],
    );
    assert_refusals(
        NUMBERED,
        &[
            ("0 8\n5 0", "2 rows of 2 numbers do not fit 3 nodes"),
            (
                "0,0,8,1\n5,0,1,2\n0,0,0,1\n1,1,1,0",
                "4 rows of 4 numbers do not fit 3 nodes",
            ),
            (
                "0,0,8\n5,0,0\n0,0",
                "3:1: this row has 2 cells, and the first 3",
            ),
            ("0,1,50\n1,2,30\n0,2,10", "The header is missing"),
            (
                "0 0 0\n0 1 5\n0 2 7\n1 0 3\n1 1 0\n1 2 4",
                "The header is missing",
            ),
        ],
    );
}

#[test]
fn an_option_names_the_columns_of_demands() {
    let table = "Von,Nach,Tag (Gbps),Nacht (Gbps)\nAsh,Cedar,2,1";
    assert_refusals(
        NAMED,
        &[
            (
                table,
                "The headings here are `Von`, `Nach`, `Tag (Gbps)`, `Nacht (Gbps)`: name the columns with `--column",
            ),
            (
                "from,to,Menge\nAsh,Cedar,1",
                "only `from`, `to`, `Menge`: name it with `--column volume=HEADING`",
            ),
            ("Ash,Cedar,8", "The header is missing"),
        ],
    );
    let choices = ["from=Von", "to=Nach", "volume=Tag", "volume=Nacht"];
    assert_eq!(
        matrices(&read(NAMED, table, &choices).unwrap()),
        "Ash>Cedar 2000 | Ash>Cedar 1000"
    );
    let numbered = read(
        NUMBERED,
        "0 1 50\n1 2 30\n0 2 10",
        &["from=1", "to=2", "volume=3"],
    );
    assert_eq!(matrices(&numbered.unwrap()), "0>1 50, 0>2 10, 1>2 30");
}

#[test]
fn a_file_without_paths_is_refused() {
    for text in [
        "demand,hop,link,from,to\n",
        "demand;path\n# none yet\n;\n",
        "{\"paths\": []}",
    ] {
        let paths = format::parse_paths("paths", text.as_bytes(), &square());
        assert_refused(paths, "has no paths");
    }
}

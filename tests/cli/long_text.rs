//! Text stays short however large the network is, and JSON stays whole.

use itertools::Itertools;

use crate::scratch::{SQUARE, Scratch, says};

/// A line from `n0` to `n1000` under weights of 1, with a bypass of `n500`, and one demand along it.
fn line(bypass_weight: u32) -> Scratch {
    let scratch = Scratch::new();
    let links = (0..1000)
        .map(|node| format!("n{node},n{},1,1,1\n", node + 1))
        .join("");
    let bypass = format!("n499,side,1,1,1\nside,n501,1,1,{bypass_weight}\n");
    scratch.write(
        "links.csv",
        &format!("from,to,capacity,delay,weight\n{links}{bypass}"),
    );
    scratch.write("demands.csv", "from,to,volume\nn0,n1000,1\n");
    scratch
}

#[track_caller]
fn short(scratch: &Scratch, exit: i32, command: &str) -> String {
    let run = scratch.run(exit, command);
    let text = run.stdout + &run.stderr;
    assert!(text.lines().all(|line| line.len() < 500), "{text}");
    assert!(text.lines().count() < 300, "{text}");
    text
}

#[test]
fn long_paths_show_their_ends_and_where_they_part() {
    let path = |via| {
        format!(
            "n0 -> n1 -> n2 -> n3 -> n4 -> (492 more) -> n497 -> n498 -> n499 -> {via} -> n501 \
             -> n502 -> n503 -> (493 more) -> n997 -> n998 -> n999 -> n1000"
        )
    };
    let verify = format!("verify {SQUARE}");
    let config = format!("config {SQUARE} --vendor frr");
    for (bypass_weight, exit, command) in [(2, 0, &verify), (1, 1, &verify), (1, 1, &config)] {
        says(
            &short(&line(bypass_weight), exit, command),
            &[&path("n500"), &path("side")],
        );
    }
    let tie = &line(1).json(1, &verify)["violations"][0];
    assert_eq!(tie["path"]["nodes"].as_array().unwrap().len(), 1001);
}

#[test]
fn pinned_paths_and_repeated_weights_are_cut_short() {
    let scratch = line(2);
    let path = (0..=1000).map(|node| format!("n{node}")).join(" ");
    let detour = path.replace("n500", "side");
    scratch.write("one.csv", &format!("path\n{detour}\n"));
    scratch.write("both.csv", &format!("path\n{detour}\n{}\n", &path[3..]));
    scratch.write(
        "demands.csv",
        "from,to,volume,max delay\nn0,n1000,1,\nn1,n1000,1,\n",
    );
    scratch.write(
        "w.csv",
        &format!("from,to,weight\n{}", "n0,n1,1\n".repeat(1000)),
    );
    for (exit, command, phrase) in [
        (1, "verify --fixed one.csv", "n499 -> side"),
        (1, "verify --weights w.csv", "1, 1, ..."),
        (1, "solve --fixed both.csv", "(992 more)"),
        (1, "realize --paths both.csv", "(992 more)"),
    ] {
        says(
            &short(&scratch, exit, &format!("{command} {SQUARE}")),
            &[phrase],
        );
    }
}

#[test]
fn a_long_cause_is_cut_short_unless_all_is_asked_for() {
    // Source `i` reaches `b` over hub `i`, and `c` over the next hub. So the weight to `b` less the
    // weight to `c` would have to grow from each hub to the next, all the way round.
    const HUBS: usize = 60;
    let scratch = Scratch::new();
    let table = |name, header: &str, rows: fn(usize, usize) -> String| {
        let rows = (0..HUBS).map(|hub| rows(hub, (hub + 1) % HUBS)).join("");
        scratch.write(name, &format!("{header}\n{rows}"));
    };
    table("links.csv", "from,to,capacity", |i, j| {
        format!("a{i},h{i},1\na{i},h{j},1\nh{i},b,1\nh{i},c,1\n")
    });
    table("demands.csv", "from,to,volume", |i, _| {
        format!("a{i},b,1\na{i},c,1\n")
    });
    table("paths.csv", "path", |i, j| {
        format!("a{i} h{i} b\na{i} h{j} c\n")
    });
    for command in ["solve --fixed", "realize --paths"] {
        let command = format!("{command} paths.csv {SQUARE} --links directed");
        let text = short(&scratch, 1, &command);
        says(&text, &["(the first 100 of 120)"]);
        let paths = |text: &str| {
            text.lines()
                .filter(|line| line.starts_with("  - a"))
                .count()
        };
        assert_eq!(paths(&text), 100);
        assert_eq!(
            paths(&scratch.run(1, &format!("{command} --all")).stdout),
            120
        );
    }
}

//! Each subcommand keeps its flags, with their short forms, defaults and choices.

use crate::{text, uspr};

/// The text between `[label: ` and `]`.
fn note<'a>(entry: &'a str, label: &str) -> Option<&'a str> {
    let (_, rest) = entry.split_once(&format!("[{label}: "))?;
    rest.split(']').next()
}

/// How an argument is written, such as `-o, --output <>`. The name of a value is free to change.
fn spelling(entry: &str) -> Vec<&str> {
    let usage = entry
        .split("  ")
        .next()
        .unwrap()
        .split(" [")
        .next()
        .unwrap();
    let words = usage.split(' ').map(|word| word.trim_end_matches(','));
    Vec::from_iter(words.map(|word| if word.starts_with('<') { "<>" } else { word }))
}

/// Whether what could be typed for the `released` argument means the same for today's.
fn covers(today: &str, released: &str) -> bool {
    let choices = |entry| {
        Vec::from_iter(
            note(entry, "possible values")
                .into_iter()
                .flat_map(|all: &str| all.split(", ")),
        )
    };
    spelling(today).ends_with(&spelling(released))
        && note(released, "default").is_none_or(|value| note(today, "default") == Some(value))
        && choices(released)
            .iter()
            .all(|choice| choices(today).contains(choice))
}

#[test]
fn every_flag_is_still_offered() {
    let released = text("FLAGS.txt");
    let sections = Vec::from_iter(released.split("$ uspr ").skip(1));
    assert_eq!(sections.len(), 13);
    for section in sections {
        let (command, arguments) = section.split_once('\n').unwrap();
        let help = String::from_utf8(uspr(&format!("{command} -h")).stdout).unwrap();
        // Where the flags are long, the help puts each description on a line of its own.
        let entries = help.replace("\n          ", "  ");
        for argument in arguments.lines() {
            let kept = entries.lines().any(|entry| covers(entry.trim(), argument));
            assert!(kept, "`uspr {command}` lost `{argument}`:\n{help}");
        }
    }
    assert!(uspr("--version").stdout.starts_with(b"uspr "));
}

#[test]
fn a_flag_may_grow_but_not_change() {
    let released = "--lp <LP> [default: auto] [possible values: auto, always]";
    let kept = |from, to| covers(&released.replace(from, to), released);
    assert!(kept("always", "always, never") && kept("--lp <LP>", "-l, --lp <WHEN>"));
    assert!(!kept(", always", "") && !kept("default: auto", "default: always"));
    assert!(!kept("--lp", "--lp-use") && !kept(" <LP>", ""));
}

#[test]
fn a_seed_gives_the_same_instance() {
    for (file, topology) in [
        (
            "grid.txt",
            "grid --rows 2 --columns 3 --demands 16 --seed 92",
        ),
        (
            "five.txt",
            "geographic --nodes 5 --demands 10 --seed 4 --stretch 1.6",
        ),
    ] {
        let today = uspr(&format!("generate {topology}")).stdout;
        let today = uspr::format::parse(file, &today, &Default::default()).unwrap();
        assert_eq!(today.instance, crate::files::instance(file));
    }
}

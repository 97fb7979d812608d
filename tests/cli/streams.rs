//! Standard input, outputs that are also standard output, and the reading flags with units.

use std::fs::{self, File};
use std::process::Stdio;

use serde_json::Value;

use crate::scratch::{SQUARE, Scratch, says};

/// Runs a command with `input` on standard input. Returns the exit code and both outputs.
fn piped(scratch: &Scratch, input: &str, line: &str) -> (Option<i32>, String) {
    let input = File::open(scratch.path(input)).unwrap();
    let output = scratch.command(line).stdin(input).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat());
    (output.status.code(), text.unwrap())
}

#[test]
fn any_one_input_may_be_standard_input() {
    let scratch = Scratch::new();
    scratch.write("ducts.csv", "group,link\nduct,ab\n");
    scratch.run(0, &format!("solve {SQUARE} --certificate proof.txt"));
    for (input, line) in [
        (
            "links.csv",
            "verify links.csv --demands demands.csv --weights fast.csv",
        ),
        (
            "demands.csv",
            "verify links.csv --demands demands.csv --weights fast.csv",
        ),
        (
            "fast.csv",
            "verify links.csv --demands demands.csv --weights fast.csv",
        ),
        (
            "ducts.csv",
            "verify links.csv --demands demands.csv --weights fast.csv --survive ducts.csv",
        ),
        (
            "proof.txt",
            "check links.csv proof.txt --demands demands.csv",
        ),
    ] {
        let (exit, text) = piped(
            &scratch,
            input,
            &format!("{} --json -q", line.replace(input, "-")),
        );
        assert_eq!(exit, Some(0), "{text}");
        let report: Value = serde_json::from_str(&text).unwrap();
        assert!(report["congestion"].is_number());
        assert_eq!(report["congestion"], scratch.json(0, line)["congestion"]);
    }
    let (exit, text) = piped(&scratch, "links.csv", "info - --demands -");
    assert_eq!(exit, Some(2));
    says(&text, &["standard input can stand for only one file"]);
}

#[cfg(unix)]
#[test]
fn an_output_that_is_a_standard_stream_shares_it() {
    let scratch = Scratch::new();
    for (flags, start, on_error) in [
        ("--weights-out /dev/stdout", "link,from,to,weight", false),
        ("--weights-out out.txt", "link,from,to,weight", false),
        ("--certificate /dev/fd/1", "uspr-certificate 1", false),
        ("--weights-out /dev/stderr", "link,from,to,weight", true),
    ] {
        let file = File::create(scratch.path("out.txt")).unwrap();
        let error = if on_error {
            file.try_clone().unwrap().into()
        } else {
            Stdio::null()
        };
        let mut command = scratch.command(&format!("solve {SQUARE} {flags}"));
        assert!(
            command
                .stdout(file)
                .stderr(error)
                .status()
                .unwrap()
                .success()
        );
        says(&scratch.read("out.txt"), &[start, "Status optimal"]);
    }
    let (exit, text) = piped(&scratch, "links.csv", "convert - -o links.csv");
    assert_eq!(exit, Some(2));
    says(&text, &["it is an input of this command"]);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_owner_and_mode() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    let scratch = Scratch::new();
    let path = scratch.path("fast.csv");
    // Only root may give a file away; for other users the mode is what is tested.
    let _ = chown(&path, Some(4242), Some(4343));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    let identity = || {
        path.metadata()
            .map(|found| (found.uid(), found.gid(), found.mode()))
    };
    let before = identity().unwrap();
    scratch.run(0, &format!("convert {SQUARE} -o fast.csv"));
    assert_eq!(identity().unwrap(), before);
    says(&scratch.read("fast.csv"), &["NODES"]);
}

#[test]
fn options_may_have_units() {
    let scratch = Scratch::new();
    scratch.write(
        "net.csv",
        "from,to,capacity,delay,weight\nA,B,1G,2ms,1\nB,C,1G,800us,1\n",
    );
    for (flags, exit, congestion) in [
        ("--all-pairs 100M", 0, 0.2),
        ("--all-pairs 100", 0, 0.2),
        ("--all-pairs 1G --capacity 2.5Gbit/s", 0, 0.8),
        ("--all-pairs 1 --capacity 4", 0, 0.5),
        ("--all-pairs 100M --max-delay 2800us", 0, 0.2),
        ("--all-pairs 100M --max-delay 0.0027s", 1, 0.2),
    ] {
        let report = scratch.json(exit, &format!("verify net.csv {flags}"));
        assert_eq!(report["congestion"], congestion, "{flags}");
    }
    let report = scratch.json(
        0,
        "info net.csv --all-pairs 1G --capacity 10G --max-delay 1s",
    );
    let flags = [
        "--capacity 10000M",
        "--all-pairs 1000M",
        "--max-delay 1000ms",
    ];
    assert_eq!(report["reading"]["flags"], Value::from(&flags[..]));
    for (flags, reason) in [
        (
            "--demands demands.csv --max-delay 5ms",
            "the link delays have none",
        ),
        (
            "--demands demands.csv --capacity 10G",
            "the volumes have none",
        ),
        ("--all-pairs 1G", "the capacities have none"),
        ("--all-pairs 0", "a number above 0"),
        ("--capacity 10GB/s", "such as 10G"),
        ("--all-pairs 1 --demands demands.csv", "cannot be used with"),
    ] {
        scratch.refuses(&format!("info links.csv {flags}"), reason);
    }
}

#[test]
fn a_repetita_graph_finds_its_numbered_demands() {
    let scratch = Scratch::new();
    scratch.write(
        "pair.graph",
        "NODES 2\nlabel x y\na 0 0\nb 0 0\nEDGES 2\ne 0 1 1 10 1\nf 1 0 1 10 1\n",
    );
    scratch.write("pair.0000.demands", "DEMANDS 1\nd 0 1 4\n");
    scratch.write("pair.0001.demands", "DEMANDS 1\nd 0 1 9\n");
    assert_eq!(scratch.json(0, "verify pair.graph")["congestion"], 0.4);
    says(
        &scratch.run(0, "info pair.graph").stderr,
        &["pair.0001.demands is not read"],
    );
    assert_eq!(
        scratch.json(0, "verify pair.graph --all-pairs 1")["congestion"],
        0.1
    );
    scratch.refuses("convert pair.graph -o pair.0000.demands", "it is an input");
}

//! The limits of time and memory that the command holds by itself.

use crate::scratch::Scratch;

#[cfg(unix)]
#[test]
fn the_time_limit_ends_a_reading_that_does_not() {
    use std::process::Stdio;

    let scratch = Scratch::new();
    let mut command = scratch.command("solve /dev/stdin --time-limit 0");
    let command = command.stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let _held_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("while the input was read"));
}

#[test]
fn too_many_loads_are_refused_only_where_loads_are_needed() {
    let scratch = Scratch::new();
    let links = (0..1300).map(|link| format!("L{link} ( A B ) 10 0 0 0 ( )\n"));
    let network = format!(
        "?SNDlib native format; type: network; version: 1.0\n\
         NODES (\nA\nB\n)\nLINKS (\n{})\nDEMANDS (\n)\n\
         DEMANDS 10000 (\nD ( A B ) 1 1 UNLIMITED\n)\n",
        String::from_iter(links)
    );
    scratch.write("many.txt", &network);
    assert_eq!(scratch.json(0, "info many.txt")["matrices"], 10_000);
    for command in ["solve", "verify"] {
        scratch.refuses(
            &format!("{command} many.txt"),
            "arcs times traffic matrices",
        );
    }
}

//! The lines around the proof, and the proof's structure.

use std::io::{self, BufReader, Read};

use uspr::Constraints;
use uspr::audit::{Reason, Violation, check};

use crate::case::{diamond, loaded, ratio};

const WEIGHTS: &str = "3 3 1 1 1 1 1 1 3 3";

fn optimality_proof() -> String {
    format!(
        "uspr-certificate 1\nclaim bound 3/5\nsolution 3/5 {WEIGHTS}\nproof\n# The larger demand fits nowhere.\ncutoff 3/5\npath 0 3\nend\n"
    )
}

#[test]
fn the_weights_and_the_bound_are_proved_separately() {
    let (case, text) = (loaded(), optimality_proof());
    let edited = |from, to| case.read(text.replacen(from, to, 1).as_bytes());
    assert!(edited("\n", "\r\n\n").unwrap().is_optimal());
    let weaker = edited("bound 3/5", "bound 1/2").unwrap();
    assert!(!weaker.is_optimal());
    assert_eq!(weaker.lower_bound, Some(ratio("1/2")));
    assert_eq!(weaker.solution.unwrap().congestion, ratio("3/5"));
    let reason = |from, to| edited(from, to).unwrap_err().reason;
    assert_eq!(
        reason("bound 3/5", "bound 601/1000"),
        Reason::ClaimTooStrong(ratio("3/5"))
    );
    assert_eq!(
        reason("bound 3/5", "infeasible"),
        Reason::ClaimTooStrong(ratio("3/5"))
    );
    assert_eq!(reason("path 0 3", ""), Reason::NotClosed);
    assert_eq!(
        reason("solution 3/5", "solution 1/2"),
        Reason::WrongCongestion(ratio("3/5"))
    );
    assert!(
        matches!(reason("3 3 1", "1 1 1"), Reason::InvalidWeights(found) if matches!(found[..], [Violation::Tie { .. }]))
    );
    assert_eq!(
        reason("certificate 1", "certificate 2"),
        Reason::Syntax("`uspr-certificate 1`", "`uspr-certificate 2`".into())
    );
    assert_eq!(
        reason("end\n", "end\nend\n"),
        Reason::Syntax("the end of the file", "`end`".into())
    );
}

#[test]
fn the_cutoff_at_the_contradiction_is_what_is_proved() {
    assert!(
        loaded()
            .prove("bound 3/5", "cutoff 1,cutoff 3/5,path 0 3,cutoff 1/2")
            .is_ok()
    );
    let raised = loaded().prove("bound 1", "cutoff 3/5,path 0 3,cutoff 1");
    assert_eq!(
        raised.unwrap_err().reason,
        Reason::ClaimTooStrong(ratio("3/5"))
    );
    assert_eq!(
        diamond()
            .demand(0, 4, 1)
            .prove("infeasible", "path 0 4")
            .unwrap()
            .lower_bound,
        None
    );
    let why = "a cutoff must be above 0 and must not rise";
    loaded()
        .refuses("cutoff 0", why)
        .refuses("cutoff 1/2,cutoff 1", why)
        .forged("cutoff 601/1000,path 0 3");
}

#[test]
fn pinned_paths_are_facts() {
    loaded().pinned(&[0, 2]).accepts("degree 0 3 0 : -0.3.a4");
    loaded().forged("degree 0 3 0 : -0.3.a4");
    assert!(
        loaded()
            .pinned(&[0, 2])
            .prove("bound 3/5", "cutoff 3/5,load 0 0")
            .is_ok()
    );
    assert!(
        loaded()
            .link(0, 3, 0, 1)
            .pinned(&[10])
            .prove("infeasible", "")
            .is_ok()
    );
    loaded()
        .pinned(&[99])
        .refuses("cutoff 1", "a pinned path is not of this network");
}

#[test]
fn flags_must_match_but_for_order_and_file_names() {
    let instance = loaded().instance();
    let run = |recorded: &str, flags: &[&str]| {
        let text = format!("uspr-certificate 1\n{recorded}claim bound 0\nproof\nend");
        let flags: Vec<_> = flags.iter().map(|flag| flag.to_string()).collect();
        check(&instance, &Constraints::default(), &flags, text.as_bytes())
            .map_err(|r| r.reason.to_string())
            .err()
    };
    let recorded = "flag --fixed a.csv\nflag --capacity 5\n";
    assert_eq!(run(recorded, &["--capacity 5", "--fixed b.csv"]), None);
    let advice = |flags| {
        Some(format!(
            "it was made under other options; check it with {flags}"
        ))
    };
    assert_eq!(
        run(recorded, &["--capacity 6", "--fixed a.csv"]),
        advice("--fixed a.csv --capacity 5")
    );
    assert_eq!(run("", &["--symmetric"]), advice("no options"));
    assert_eq!(
        run("flag \u{1b}[2J\u{202e}é\n", &[]),
        advice("\\u{1b}[2J\\u{202e}é")
    );
    assert_eq!(
        run(&"flag x\n".repeat(5000), &[]).unwrap(),
        "the checker's limit on flags is exceeded"
    );
}

#[test]
fn a_truncated_certificate_is_rejected_as_such() {
    let (case, text) = (loaded(), optimality_proof());
    for length in text.find('\n').unwrap()..text.len() - 1 {
        assert_eq!(
            case.read(&text.as_bytes()[..length]).unwrap_err().reason,
            Reason::Truncated
        );
    }
    assert_eq!(case.read(b"").unwrap_err().reason, Reason::Truncated);
    assert_eq!(
        case.read(b"\xff\n").unwrap_err().reason,
        Reason::Syntax("UTF-8 text", "other bytes".into())
    );
}

#[test]
fn an_endless_line_is_rejected() {
    let endless = BufReader::new(b"uspr-certificate 1\n".chain(io::repeat(b'9')));
    let rejection = check(&loaded().instance(), &Constraints::default(), &[], endless).unwrap_err();
    assert_eq!(
        (rejection.line, rejection.reason),
        (2, Reason::Limit("the length of a line"))
    );
}

#[test]
fn malformed_steps() {
    loaded()
        .misreads("guess 1", "a step", "guess")
        .misreads("load 1 0", "a matrix", "1")
        .misreads("load 0 10", "an arc", "10")
        .misreads("path 0 6", "a node", "6")
        .misreads("path 0 3 3", "the end of the line", "3")
        .misreads("path 0 3 : 0.3.a10", "a literal", "0.3.a10")
        .misreads("path 0 3 : 0.3.é", "a literal", "0.3.é")
        .misreads("cutoff 1/0", "a fraction", "1/0")
        .refuses("path 0 0", "a pair needs two different nodes")
        .refuses("path 0 3 :", "no literal follows the colon");
}

#[test]
fn lemmas_and_clauses() {
    let lemma = "lemma 7 0.3.a0 0.3.a4,degree 0 3 0,qed";
    loaded()
        .accepts(&format!(
            "{lemma},lemma 8 0.3.a0 -0.3.n1 0.3.a4,clause 7,qed"
        ))
        .accepts(&format!(
            "{lemma},lemma 8 0.3.a0 0.3.n2,clause 7 : 0.3.a4,degree 0 3 2,qed"
        ))
        .accepts(&format!("{lemma},forget 7,{lemma}"))
        .accepts("lemma 1 0.3.n0,load 0 0,qed")
        .forged(&format!("{lemma},clause 7"))
        .forged(&format!("{lemma},clause 7 : 0.3.a4"))
        .forged(&format!("{lemma},degree 0 3 0"))
        .rejects(
            &format!("{lemma},forget 7,clause 7"),
            Reason::UnknownClause(7),
        )
        .rejects("lemma 7 0.3.a0,clause 7", Reason::UnknownClause(7))
        .rejects(
            "lemma 7 0.3.a0,degree 0 3 0 : 0.3.a4,qed",
            Reason::NotClosed,
        )
        .refuses(&format!("{lemma},lemma 7"), "the lemma's id is in use")
        .misreads("qed", "a step", "qed");
    for statement in ["lemma", "cutoff", "forget", "end"] {
        loaded().misreads(
            &format!("lemma 1,{statement} 2"),
            "a step or `qed`",
            statement,
        );
    }
    assert!(
        loaded()
            .prove("bound 3/5", "cutoff 3/5,lemma 1,path 0 3,qed")
            .is_ok()
    );
    assert_eq!(
        loaded().prove("infeasible", lemma).unwrap_err().reason,
        Reason::NotClosed
    );
}

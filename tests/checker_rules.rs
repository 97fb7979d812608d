//! Each rule of the certificate format: steps that hold are accepted, forged ones are rejected.

use std::io::{self, BufReader, Read};

use uspr::audit::{Proved, Reason, Rejection, Violation, check};
use uspr::{ArcId, Constraints, Instance, InstanceBuilder, NodeId, PairId, PinnedPath, Ratio};
use uspr::{LinkId, Scenario, Ties};

struct Case {
    builder: InstanceBuilder,
    constraints: Constraints,
    links: usize,
}

/// Nodes 0 to 3 with the routes 0-1-3 (arcs 0, 2) and 0-2-3 (arcs 4, 6), and a rung 1-2 (arc 8). An
/// odd arc is the reverse of the one before it. Capacities are 10 and delays 1. Nodes 4 and 5 have no links.
fn diamond() -> Case {
    let mut builder = InstanceBuilder::new();
    for node in 0..6 {
        builder.node(&node.to_string());
    }
    let case = Case {
        builder,
        constraints: Constraints::default(),
        links: 0,
    };
    let links = [(0, 1), (1, 3), (0, 2), (2, 3), (1, 2)];
    links
        .into_iter()
        .fold(case, |case, (from, to)| case.link(from, to, 10, 1))
}

/// Volumes 6 from node 0 and 4 from node 1 to node 3. The optimum is 3/5.
fn loaded() -> Case {
    diamond().demand(0, 3, 6).demand(1, 3, 4)
}

impl Case {
    fn add_link(&mut self, from: usize, to: usize, capacity: u64) -> &mut uspr::LinkSpec {
        self.links += 1;
        self.builder.link(
            self.links.to_string(),
            NodeId::new(from),
            NodeId::new(to),
            capacity,
        )
    }

    fn link(mut self, from: usize, to: usize, capacity: u64, delay: u64) -> Self {
        self.add_link(from, to, capacity).delay(delay);
        self
    }

    fn one_way(mut self, from: usize, to: usize) -> Self {
        self.add_link(from, to, 10).one_way();
        self
    }

    fn add_demand(&mut self, source: usize, target: usize, volume: u64) -> &mut uspr::DemandSpec {
        self.builder
            .demand("D", NodeId::new(source), NodeId::new(target), volume)
    }

    fn demand(mut self, source: usize, target: usize, volume: u64) -> Self {
        self.add_demand(source, target, volume);
        self
    }

    fn bounded(mut self, source: usize, target: usize, delay: u64, hops: u32) -> Self {
        self.add_demand(source, target, 1)
            .max_delay(delay)
            .max_hops(hops);
        self
    }

    fn symmetric(mut self) -> Self {
        self.constraints.symmetric = true;
        self
    }

    fn with(mut self, set: impl Fn(&mut Constraints)) -> Self {
        set(&mut self.constraints);
        self
    }

    fn split(self) -> Self {
        self.with(|constraints| constraints.ties = Ties::Split)
    }

    fn surviving_links(mut self) -> Self {
        self.constraints.survive = Scenario::links(&self.instance());
        self
    }

    fn pinned(mut self, arcs: &[usize]) -> Self {
        let arcs = arcs.iter().copied().map(ArcId::new).collect();
        self.constraints
            .fixed
            .push(PinnedPath::new(PairId::new(0), arcs));
        self
    }

    fn instance(&self) -> Instance {
        self.builder.clone().build().unwrap()
    }

    fn read(&self, text: &[u8]) -> Result<Proved, Rejection> {
        check(&self.instance(), &self.constraints, &[], text)
    }

    /// Checks a claim. In `proof`, a comma separates lines.
    fn prove(&self, claim: &str, proof: &str) -> Result<Proved, Rejection> {
        let text = format!("uspr-certificate 1,claim {claim},proof,{proof},end,");
        self.read(text.replace(',', "\n").as_bytes())
    }

    #[track_caller]
    fn accepts(&self, proof: &str) -> &Self {
        assert_eq!(self.prove("bound 0", proof).err(), None);
        self
    }

    /// The proof's last line is the one at fault.
    #[track_caller]
    fn rejects(&self, proof: &str, reason: Reason) -> &Self {
        let rejection = self.prove("bound 0", proof).unwrap_err();
        assert_eq!(
            (rejection.line, rejection.reason),
            (3 + proof.split(',').count() as u64, reason)
        );
        self
    }

    /// The proof's last step fails: on its last literal, if it has any.
    #[track_caller]
    fn forged(&self, proof: &str) -> &Self {
        let step = proof.rsplit(',').next().unwrap();
        match step.contains(':') {
            true => self.rejects(
                proof,
                Reason::NotImplied(step.rsplit(' ').next().unwrap().into()),
            ),
            false => self.rejects(proof, Reason::NoContradiction),
        }
    }

    #[track_caller]
    fn refuses(&self, proof: &str, why: &'static str) -> &Self {
        self.rejects(proof, Reason::Refused(why))
    }

    #[track_caller]
    fn misreads(&self, proof: &str, expected: &'static str, found: &str) -> &Self {
        self.rejects(proof, Reason::Syntax(expected, format!("`{found}`")))
    }
}

const WEIGHTS: &str = "3 3 1 1 1 1 1 1 3 3";

fn optimality_proof() -> String {
    format!(
        "uspr-certificate 1\nclaim bound 3/5\nsolution 3/5 {WEIGHTS}\nproof\n# The larger demand fits nowhere.\ncutoff 3/5\npath 0 3\nend\n"
    )
}

fn ratio(text: &str) -> Ratio {
    text.parse().unwrap()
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

#[test]
fn degree() {
    loaded()
        .accepts("lemma 1 -0.3.a0 -0.3.a4,degree 0 3 0,qed")
        .accepts("lemma 1 -0.3.a8 0.3.a6,degree 0 3 2 : 0.3.n2 -0.3.a4 -0.3.a9,degree 0 3 2,qed")
        .forged("lemma 1 -0.3.a0,degree 0 3 1 : 0.3.n1 0.3.a2")
        .forged("degree 0 3 1 : 0.3.n1")
        .forged("degree 0 3 1 : -0.3.n1")
        .refuses(
            "degree 0 4 0",
            "the pair has no demand and is not connected",
        );
}

#[test]
fn only_demands_avoid_arcs_without_capacity() {
    let case = loaded().link(0, 3, 0, 1);
    case.accepts("lemma 1 -0.3.a10,qed")
        .rejects("lemma 1 -3.0.a11,qed", Reason::NotClosed);
}

#[test]
fn subpath() {
    loaded()
        .accepts("lemma 1 -0.3.n1 -1.3.a8 0.3.a8,subpath 0 1 3 a8,qed")
        .accepts("lemma 1 -0.3.a2 1.3.a2,subpath 0 1 3 a2,qed")
        .accepts("lemma 1 -0.3.n1 -0.1.n2 -1.3.n2,subpath 0 1 3 n2,qed")
        .forged("lemma 1 -1.3.a8 0.3.a8,subpath 0 1 3 a8")
        .forged("lemma 1 -0.3.a6 0.1.a6 1.3.a6,subpath 0 1 3 a6")
        .forged("lemma 1 -0.3.n1 -0.3.n2,subpath 0 1 3 n2 : 1.3.n2")
        .refuses("subpath 0 1 3 n1", "the element is the middle node")
        .refuses("subpath 0 0 3 a0", "a pair needs two different nodes");
}

#[test]
fn mirror() {
    let why = "paths need not be symmetric here";
    loaded()
        .symmetric()
        .accepts("lemma 1 -0.3.a0 -3.0.a5,mirror 0 3 a0 : 3.0.a1,degree 3 0 0,qed")
        .accepts("lemma 1 -0.3.n2 3.0.n2,mirror 0 3 n2,qed")
        .forged("lemma 1 -0.3.a8,mirror 0 3 a8 : 3.0.a8")
        .forged("lemma 1 -0.3.a0 -3.0.a1,mirror 0 3 a0");
    loaded().refuses("mirror 0 3 a0", why);
    loaded()
        .symmetric()
        .one_way(0, 3)
        .refuses("mirror 0 3 a0", why);
}

#[test]
fn load() {
    loaded()
        .accepts("cutoff 1,lemma 1 -0.3.a2 -1.3.a2,load 0 2,qed")
        .forged("cutoff 101/100,lemma 1 -0.3.a2 -1.3.a2,load 0 2")
        .forged("lemma 1 -0.3.a2 -1.3.a2,load 0 2")
        .forged("cutoff 1,lemma 1 -0.3.a2 -2.3.a2,load 0 2")
        .forged("cutoff 1,lemma 1 -0.3.a2 -1.3.a2,load 0 2,qed,load 0 2 : -0.3.a2");
    let mut case = diamond().demand(0, 3, 6);
    case.add_demand(1, 3, 4).matrix(1);
    case.forged("cutoff 1,lemma 1 -0.3.a2 -1.3.a2,load 0 2");
}

#[test]
fn path() {
    for case in [diamond().bounded(0, 3, 2, 9), diamond().bounded(0, 3, 9, 2)] {
        case.accepts("path 0 3 : -0.3.a8 -0.3.a9")
            .accepts("lemma 1 0.3.n1 -0.3.a0,path 0 3 : 0.3.n2 0.3.a4,degree 0 3 0,qed")
            .accepts("lemma 1 -0.3.a0 -0.3.a6,path 0 3,qed")
            .forged("lemma 1 -0.3.a0 -0.3.a2,path 0 3")
            .forged("path 0 3 : -0.3.n1")
            .forged("path 0 3 : -1.2.a8")
            .forged("path 3 0 : -3.0.a8")
            .refuses("path 0 4", "the pair has no demand and is not connected");
    }
    diamond().bounded(0, 3, 3, 3).forged("path 0 3 : -0.3.a8");
}

#[test]
fn a_path_must_meet_both_bounds_at_once() {
    let slow_shortcut = || diamond().link(0, 3, 10, 5);
    assert!(
        slow_shortcut()
            .bounded(0, 3, 4, 1)
            .prove("infeasible", "path 0 3")
            .is_ok()
    );
    slow_shortcut().bounded(0, 3, 5, 1).forged("path 0 3");
    slow_shortcut().bounded(0, 3, 4, 2).forged("path 0 3");
}

#[test]
fn knowing_more_never_spoils_a_path_step() {
    // A walk through node 5 takes arc 10 twice, which is one hop too many.
    let mut case = diamond().one_way(3, 4).one_way(4, 5).one_way(5, 3);

    let end = case.builder.node("6").index();
    let case = case.one_way(4, end).bounded(1, end, 99, 5);
    case.accepts("path 1 6 : -1.6.n5")
        .accepts("path 1 6 : 1.6.a10 -1.6.n5");
}

#[test]
fn price() {
    // Volumes 6, 4 and 4 enter node 3 over two arcs, in multiples of 2.
    let case = loaded().demand(2, 3, 4);
    assert!(
        case.prove("bound 4/5", "cutoff 4/5,price 0 2 1 0 6 1")
            .is_ok()
    );
    case.forged("cutoff 81/100,price 0 2 1 0 6 1")
        .forged("cutoff 4/5,price 0 2 1")
        .forged("price 0 2 1 0 6 1")
        .accepts("cutoff 1,lemma 1 -0.3.a2 1.3.a6,price 0 2 1,qed")
        .accepts("cutoff 1,lemma 1 -0.3.a2 2.3.a6,price 0 2 1 : -1.3.a2 -2.3.a2,degree 2 3 3,qed")
        .forged("cutoff 1,lemma 1 -0.3.a2,price 0 2 1 : -1.3.a2 -1.3.a6")
        .forged("cutoff 1,price 0 2 1 : -0.3.a2")
        .misreads("price 0 2 -1", "a whole number in range", "-1");
    let huge = diamond().demand(0, 3, 1 << 59);
    let prices = format!(" 0 2 {}", u64::MAX);
    huge.forged(&format!("price{}", prices.repeat(4))).rejects(
        &format!("price{}", prices.repeat(5)),
        Reason::Limit("the size of prices"),
    );
}

#[test]
fn lp() {
    let case = loaded().demand(2, 3, 4);
    let rows = "l 0 2 1 l 0 6 1 f 0 3 3 6 f 1 3 3 4 f 2 3 3 4";
    assert!(
        case.prove("bound 4/5", &format!("cutoff 4/5,lp {rows}"))
            .is_ok()
    );
    case.forged(&format!("cutoff 81/100,lp {rows}"))
        .forged("cutoff 4/5,lp l 0 2 1 f 0 3 3 6 f 1 3 3 4 f 2 3 3 4")
        .forged("lp")
        .accepts("cutoff 1,lemma 1 -0.3.a2 -1.3.a2,lp l 0 2 1,qed")
        .accepts("lemma 1 0.3.a0 0.3.n2,lp f 0 3 0 -1 : 0.3.a4,degree 0 3 2,qed")
        .forged("lemma 1 0.3.a0,lp f 0 3 0 -1 : -0.3.a4")
        .forged("lemma 1 -0.3.a0,lp f 0 3 0 1 : -0.3.a0")
        .refuses("lp l 0 2 -1", "an inequality has a negative multiplier")
        .refuses("lp f 3 0 0 1", "the pair has no such row")
        .refuses("lp d 0 3 1", "the pair has no such row")
        .misreads("lp x", "a row: l, f, d, h or c", "x");
    let two_hops = "f 0 3 0 -1 f 0 3 3 1";
    for (row, tight, loose) in [("d", (1, 9), (2, 1)), ("h", (9, 1), (1, 2))] {
        let step = format!("lp {row} 0 3 1 {two_hops}");
        assert!(
            diamond()
                .bounded(0, 3, tight.0, tight.1)
                .prove("infeasible", &step)
                .is_ok()
        );
        diamond().bounded(0, 3, loose.0, loose.1).forged(&step);
    }
}

#[test]
fn lp_over_clauses() {
    let lemma = "lemma 1 -0.3.a0 0.3.n1,degree 0 3 1,qed";
    loaded()
        .accepts("lemma 1 -0.3.n1 0.3.a2 0.3.a8,degree 0 3 1,qed,lemma 2 -0.3.a9 0.3.a2 0.3.a8 0.3.a0,lp c 1 1,qed")
        .forged(&format!("{lemma},lp c 1 1"))
        .forged(&format!("{lemma},lp c 1 1 : -0.3.a0"))
        .forged("lemma 1 0.3.n0,qed,lp c 1 1")
        .forged("lemma 1 -0.4.n0,qed,lp c 1 1")
        .refuses(&format!("{lemma},lp c 1 -1"), "an inequality has a negative multiplier")
        .rejects("lp c 1 1", Reason::UnknownClause(1));
}

#[test]
fn detour() {
    // Two pairs cannot join nodes 1 and 3 in different ways.
    let lemma = "lemma 1 -0.3.a2 -1.3.a8 -2.3.a6";
    let (direct, around) = ("0 3 2 / 8 6 ;", "1 3 8 6 / 2 ;");
    let big = "9".repeat(50);
    loaded()
        .accepts(&format!("{lemma},detour 1 {direct} 1 {around},qed"))
        .accepts(&format!("{lemma},detour {big} {direct} {big} {around},qed"))
        .forged(&format!(
            "lemma 1 -0.3.a2 -1.3.a8,detour 1 {direct} 1 {around}"
        ))
        .forged(&format!(
            "lemma 1 -0.3.a2 -1.3.a8,detour 1 {direct} 1 {around} : -2.3.a6 -0.3.a4"
        ))
        .refuses(
            &format!("detour 2 {direct} 1 {around}"),
            "the detours do not cancel",
        )
        .refuses(
            &format!("detour 0 {direct}"),
            "a multiplier is not positive",
        )
        .refuses(
            "detour 1 0 3 2 / 2 ;",
            "the second walk is no detour of the first",
        )
        .refuses(
            "detour 1 0 3 0 2 / 2 ;",
            "the second walk is no detour of the first",
        )
        .refuses("detour 1 0 3 0 4 6 / 4 6 ;", "the arcs do not form a walk")
        .refuses(
            "detour 1 0 3 2 3 2 / 2 ;",
            "the first walk passes its target",
        )
        .misreads("detour 1 0 3 2 / ;", "an arc", ";");
    let both_ways = "detour 1 1 3 2 / 8 6 ; 1 3 1 7 9 / 3 ;";
    loaded()
        .symmetric()
        .accepts(&format!("lemma 1 -1.3.a2 -3.1.a7 -3.1.a9,{both_ways},qed"));
    loaded().refuses(both_ways, "the detours do not cancel");
}

#[test]
fn drop_a_parallel_arc() {
    let worse = "the arc that stays is worse";
    loaded()
        .link(0, 1, 5, 0)
        .accepts("drop 10 0,lemma 1 0.3.a0 0.3.a4,degree 0 3 0,qed")
        .forged("lemma 1 0.3.a0 0.3.a4,degree 0 3 0")
        .refuses("drop 0 10", worse)
        .refuses("drop 0 0", "the arcs are not parallel")
        .refuses("drop 11 0", "the arcs are not parallel")
        .misreads("drop 10 0,detour 1 0 3 0 / 10 ;", "an arc", "10")
        .misreads("cutoff 1,drop 10 0", "a step", "drop");
    loaded()
        .link(0, 1, 10, 1)
        .misreads("drop 10 0,drop 0 10", "an arc", "10");
    loaded()
        .link(0, 1, 5, 0)
        .bounded(0, 3, 1, 9)
        .refuses("drop 10 0", worse);
    loaded()
        .link(0, 1, 5, 1)
        .symmetric()
        .accepts("drop 10 0,lemma 1 -3.0.a11,qed");
    loaded()
        .one_way(0, 1)
        .symmetric()
        .refuses("drop 10 0", "only one of the arcs has a reverse");
    loaded()
        .link(0, 1, 5, 1)
        .pinned(&[10, 2])
        .refuses("drop 10 0", "pinned paths allow no reduction");
}

#[test]
fn fold_a_leaf() {
    let leafy = || loaded().link(4, 0, 100, 2);
    assert!(
        leafy()
            .demand(4, 3, 2)
            .prove("bound 4/5", "fold 4,cutoff 4/5,path 0 3")
            .is_ok()
    );
    leafy()
        .demand(4, 3, 2)
        .demand(4, 0, 9)
        .forged("fold 4,cutoff 81/100,path 0 3");
    assert!(
        leafy()
            .bounded(4, 3, 3, 9)
            .prove("infeasible", "fold 4,path 0 3")
            .is_ok()
    );
    assert!(
        leafy()
            .bounded(3, 4, 9, 2)
            .prove("infeasible", "fold 4,path 3 0")
            .is_ok()
    );
    leafy().bounded(4, 3, 4, 3).forged("fold 4,path 0 3");
    leafy()
        .bounded(4, 3, 1, 9)
        .refuses("fold 4", "a bound would go below 0");
    leafy()
        .link(4, 0, 1, 1)
        .refuses("fold 4", "the node is not a leaf");
    loaded()
        .one_way(0, 4)
        .one_way(4, 3)
        .refuses("fold 4", "the node is not a leaf");
    let no_arc = "a demand of the leaf has no arc with capacity";
    loaded()
        .one_way(0, 4)
        .demand(4, 3, 1)
        .refuses("fold 4", no_arc);
    loaded()
        .link(4, 0, 0, 1)
        .demand(4, 3, 1)
        .refuses("fold 4", no_arc);
}

const NO_SUCH_FAILURE: &str = "these arcs are not those of a failure to survive";

#[test]
fn a_failure_is_one_of_those_to_survive_and_comes_first() {
    // Without the link 1-3, both demands use arc 6.
    let proof = "failure 2 3,cutoff 1,price 0 6 1";
    let case = loaded().surviving_links();
    assert!(case.prove("bound 1", proof).is_ok());
    case.forged("cutoff 1,price 0 6 1")
        .forged("failure 2 3,cutoff 11/10,price 0 6 1")
        .misreads("failure 2 3,load 0 2", "an arc", "2")
        .misreads("failure 2 4294967299", "an arc", "4294967299");
    for arcs in ["", "2", "3 2", "2 3 3", "2 3 6 7"] {
        case.refuses(&format!("failure {arcs}"), NO_SUCH_FAILURE);
    }
    loaded().refuses("failure 2 3", NO_SUCH_FAILURE);
    for before in ["failure 0 1", "fold 4", "cutoff 1"] {
        let proof = format!("{before},failure 2 3");
        case.refuses(&proof, "`failure` must be the first statement");
    }
}

#[test]
fn a_demand_that_is_cut_off_proves_nothing() {
    let group = Scenario::group("G", [1, 3].map(LinkId::new));
    let scenarios = [Scenario::Node(NodeId::new(1)), group];
    let case = loaded()
        .link(2, 3, 0, 1)
        .with(|constraints| constraints.survive = scenarios.to_vec());
    case.forged("failure 2 3 6 7,cutoff 1/100,path 0 3")
        .forged("failure 2 3 6 7,cutoff 1/100,price")
        .accepts("failure 0 1 2 3 8 9,cutoff 3/5,price 0 6 1")
        .forged("failure 0 1 2 3 8 9,cutoff 7/10,price 0 6 1");
}

#[test]
fn a_failure_lifts_bounds_and_pins_and_brings_its_own_stretch() {
    let case = || diamond().bounded(1, 3, 1, 1).pinned(&[2]).surviving_links();
    case()
        .forged("failure 2 3,path 1 3")
        .forged("failure 2 3,path 1 3 : -1.3.a1")
        .accepts("failure 2 3,fold 3")
        .refuses("fold 4", "pinned paths allow no reduction");
    // The least delay is then 2, and the way over node 0 takes 3.
    let stretched = |factor: &str| case().with(|c| c.failure_stretch = factor.parse().ok());
    stretched("1.49")
        .accepts("failure 2 3,path 1 3 : -1.3.a1")
        .forged("failure 2 3,path 1 3");
    stretched("1.5").forged("failure 2 3,path 1 3 : -1.3.a1");
}

#[test]
fn only_an_intact_bound_above_the_cap_shows_infeasibility() {
    let verdict = |cap: &str, proof| {
        let case = loaded().surviving_links();
        let case = case.with(|constraints| constraints.max_intact = Some(ratio(cap)));
        let verdict = case.prove("infeasible", proof);
        verdict
            .map(|proved| proved.lower_bound)
            .map_err(|no| no.reason)
    };
    let (intact, failed) = ("cutoff 3/5,path 0 3", "failure 2 3,cutoff 1,price 0 6 1");
    assert_eq!(verdict("0.59", intact), Ok(None));
    let shows_only = |bound| Err(Reason::ClaimTooStrong(ratio(bound)));
    assert_eq!(verdict("0.6", intact), shows_only("3/5"));
    assert_eq!(verdict("0.6", failed), shows_only("1"));
    assert_eq!(verdict("0.5", "cutoff 3/5"), Err(Reason::NotClosed));
}

#[test]
fn split_ties_allow_neither_barred_arcs_nor_rounding() {
    let cut = "price 0 2 1 0 6 1";
    loaded().accepts(&format!("cutoff 3/5,{cut}"));
    let case = loaded().split();
    assert!(
        case.prove("bound 1/2", &format!("cutoff 1/2,{cut}"))
            .is_ok()
    );
    case.forged(&format!("cutoff 500001/1000000,{cut}"))
        .forged("cutoff 1/100,path 0 3")
        .forged(cut)
        .forged("cutoff 1/100,price")
        .forged("cutoff 1/100,price 0 2 0");
    let huge = u64::MAX;
    case.forged(&format!("cutoff {huge},price 0 2 {huge} 0 6 {huge}"));
    let case = case.link(3, 4, 0, 1).surviving_links();
    case.forged("cutoff 1/100,price 0 10 5")
        .accepts("failure 2 3,fold 4,cutoff 1,price 0 6 1")
        .forged("failure 2 3,fold 4,cutoff 1001/1000,price 0 6 1");
}

#[test]
fn bounds_and_pins_restrict_split_traffic() {
    let case = loaded().pinned(&[0, 2]).split();
    case.accepts("cutoff 3/5,price 0 2 1")
        .forged("cutoff 61/100,price 0 2 1");
    let case = diamond().bounded(0, 3, 1, 9).split();
    for step in ["path 0 3", "price", "price 0 2 1"] {
        assert_eq!(case.prove("infeasible", step).err(), None);
    }
}

#[test]
fn split_ties_refuse_the_rules_of_unique_paths() {
    let case = loaded().link(0, 1, 10, 1).split();
    let needs_unique = |name: &str| Reason::NeedsUniquePaths(name.into());
    let statements = "drop 0 10,lemma 1,forget 1,clause 1,degree 0 3 1,subpath 0 1 3 a0,\
                      mirror 0 3 a0,load 0 2,lp l 0 2 1,detour 1 0 3 0 / 10 ;";
    for statement in statements.split(',') {
        let name = statement.split(' ').next().unwrap();
        case.rejects(statement, needs_unique(name));
    }
    case.rejects("path 0 3 : -0.3.a1", needs_unique("path : LITERALS"))
        .rejects("price 0 2 1: -0.3.a1", needs_unique("price : LITERALS"))
        .rejects("price:-0.3.a1", needs_unique("price:-0.3.a1"));
}

#[test]
fn the_solution_line_is_audited_in_every_state() {
    let verdict = |case: Case, congestion: &str| {
        let solution = format!("solution {congestion}{}", " 1".repeat(10));
        let text = format!("uspr-certificate 1\nclaim bound 0\n{solution}\nproof\nend\n");
        case.read(text.as_bytes()).err().map(|no| no.reason)
    };
    let surviving = || loaded().split().surviving_links();
    assert_eq!(verdict(loaded().split(), "7/10"), None);
    assert_eq!(verdict(surviving(), "1"), None);
    let worst = Some(Reason::WrongCongestion(ratio("1")));
    assert_eq!(verdict(surviving(), "7/10"), worst);
    let capped = surviving().with(|constraints| constraints.max_intact = Some(ratio("0.69")));
    let Some(Reason::InvalidWeights(violations)) = verdict(capped, "1") else {
        panic!("the cap was ignored")
    };
    assert!(matches!(
        violations[..],
        [Violation::CongestionExceeded { .. }]
    ));
}

/// On the part 0, 3 of the diamond, arc 0 leads from 0 to 3 and arc 1 back.
#[test]
fn an_arc_of_a_part_is_as_wide_as_the_widest_path() {
    let case = || diamond().demand(0, 3, 6);
    let holds_up_to = |case: Case, head: &str, bound: &str, above: &str| {
        case.accepts(&format!("{head},cutoff {bound},price 0 0 1"))
            .forged(&format!("{head},cutoff {above},price 0 0 1"));
    };
    holds_up_to(case(), "part 0 0 3", "3/5", "601/1000");
    let wider = || case().link(0, 4, 30, 1).link(4, 3, 20, 1);
    holds_up_to(wider(), "part 0 0 3", "3/10", "301/1000");
    let failed = wider().surviving_links();
    holds_up_to(failed, "failure 10 11,fold 4,part 0 0 3", "3/5", "601/1000");
    // Arc 0 now leads from 3 to 4, over a link without capacity.
    let closed = diamond().link(3, 4, 0, 1).demand(3, 4, 6);
    holds_up_to(closed, "part 0 3 4", "6", "6001/1000");
    // The arcs are 0-1, 0-2, 1-0, 1-2, 2-0 and 2-1: no path passes a node of the part.
    let case = diamond().link(2, 4, 10, 1).demand(0, 4, 6);
    case.forged("part 0 0 1 2,load 0 5")
        .misreads("part 0 0 1 2,load 0 6", "an arc", "6")
        .misreads("part 0 0 2 4,load 0 4", "an arc", "4");
}

#[test]
fn a_part_keeps_only_traffic_that_must_cross_it() {
    // Node 1 may leave its region at node 3, and need not meet the part to reach node 2.
    let case = diamond().demand(1, 3, 4).demand(1, 2, 4);
    case.forged("part 0 0 3,cutoff 1/100,price 0 0 1 0 1 1");
    let leaves = diamond().link(4, 0, 10, 1).link(3, 5, 10, 1);
    let case = leaves.demand(4, 5, 6).demand(0, 3, 2);
    case.accepts("part 0 0 3,cutoff 4/5,path 0 3")
        .forged("part 0 0 3,cutoff 801/1000,path 0 3");
    // Both ends lie in one region, which is entered at node 0 and left at node 3.
    let case = diamond().one_way(0, 4).one_way(4, 5).one_way(5, 3);
    (case.demand(4, 5, 6)).forged("part 0 0 3,cutoff 1/100,price 0 0 1 0 1 1");
}

#[test]
fn a_part_keeps_the_divisor_of_its_matrix_and_drops_the_rest() {
    // With the dropped volume the divisor is 1, so each arc into node 3 may carry 5 and not 0.
    let cut = "part 0 1 2 3,cutoff 3/5,price 0 1 1 0 3 1";
    diamond().demand(0, 3, 6).accepts(cut);
    diamond().demand(0, 3, 6).demand(0, 1, 1).forged(cut);
    let mut case = diamond().bounded(0, 3, 0, 0).symmetric();
    case.add_demand(3, 0, 9).matrix(1);
    case.forged("part 0 0 3,path 0 3")
        .accepts("part 1 0 3,cutoff 9/10,price 0 1 1")
        .forged("part 0 0 3,cutoff 9/10,price 0 1 1")
        .misreads("part 1 0 3,load 1 0", "a matrix", "1")
        .refuses("part 0 0 3,lp h 0 3 1", "the pair has no such row")
        .refuses(
            "part 0 0 3,mirror 0 3 a0",
            "paths need not be symmetric here",
        );
}

/// On the part 1, 2, 3, the volume from node 0 goes on from 1 or from 2. The arcs are 1-2, 1-3,
/// 2-1, 2-3, 3-1 and 3-2.
#[test]
fn a_choice_pays_for_its_cheapest_option() {
    let case = diamond().demand(0, 3, 6);
    let proof = |rest: &str| format!("part 0 1 2 3,{rest}");
    case.accepts(&proof("cutoff 3/5,price 0 1 1 0 3 1"))
        .forged(&proof("cutoff 601/1000,price 0 1 1 0 3 1"))
        .forged(&proof("cutoff 3/5,price 0 1 1"))
        .forged(&proof("cutoff 3/5,path 1 3"))
        .forged(&proof("cutoff 3/5,lemma 1 -1.3.a1 -2.3.a3,load 0 1"))
        .accepts(&proof(
            "cutoff 3/5,lemma 1 -1.3.a1 -2.3.a2 2.3.a3,price 0 1 1,qed",
        ))
        .forged(&proof("cutoff 3/5,lemma 1 -1.3.a1,price 0 1 1"))
        .accepts(&proof("lemma 1 1.3.a0 1.3.a1,price,qed"));
    // The assumption of a step's own literal does not reach a choice.
    case.forged(&proof("cutoff 3/5,lemma 1 -1.3.a1,price 0 1 1 : 2.3.a3"));
}

#[test]
fn a_part_is_the_last_reduction_and_names_its_nodes_in_order() {
    let order = "a part needs two or more ascending nodes";
    loaded()
        .refuses("part 0 3", order)
        .refuses("part 0 3 0", order)
        .refuses("part 0 0 0 3", order)
        .misreads("part 1 0 3", "a matrix", "1")
        .misreads("part 0 0 6", "a node", "6")
        .misreads("part 0 0 3,part 0 0 3", "a step", "part")
        .misreads("part 0 0 3,fold 0", "a step", "fold")
        .misreads("cutoff 1,part 0 0 3", "a step", "part")
        .misreads("part 0 0 3,path 1 3", "a node", "1")
        .misreads("part 0 0 3,lemma 1 0.3.n1", "a literal", "0.3.n1");
    (loaded().pinned(&[0, 2])).refuses("part 0 0 3", "pinned paths allow no reduction");
    (loaded().split()).rejects("part 0 0 3", Reason::NeedsUniquePaths("part".into()));
}

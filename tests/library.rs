//! What only the library offers: certificates to a writer, typed causes, observers, the builder's stretch.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use uspr::model::ModelError;
use uspr::{
    BuildError, Cut, Decimal, Instance, InstanceBuilder, InvalidSettings, Method, Observer, PairId,
    PinnedPath, Point, Progress, RerouteLimit, Routing, Separator, Settings, SolveError, Status,
    audit,
};

/// A narrow link from A to B of delay 2, and a wide way over C of delay 5.
fn triangle() -> InstanceBuilder {
    let mut network = InstanceBuilder::new();
    let [a, b, c] = ["A", "B", "C"].map(|name| network.node(name));
    network.link("AB", a, b, 10).delay(2);
    network.link("AC", a, c, 40).delay(2);
    network.link("CB", c, b, 40).delay(3);
    network.demand("video", a, b, 20);
    network
}

fn one_thread() -> Settings {
    let mut settings = Settings::default();
    (settings.threads, settings.time_limit) = (1, Duration::from_secs(600));
    settings
}

struct NoCuts;

impl Separator for NoCuts {
    fn name(&self) -> &str {
        "no cuts"
    }

    fn separate(&self, _: &Instance, _: &Point) -> Vec<Cut> {
        Vec::new()
    }
}

#[test]
fn a_writer_gets_the_certificate_that_a_file_gets() {
    let (instance, mut settings) = (triangle().build().unwrap(), one_thread());
    let mut alone = Vec::new();
    uspr::solve_with_certificate(&instance, &settings, &mut alone).unwrap();
    let proved = audit::check(&instance, &settings.constraints, &[], &alone[..]).unwrap();
    assert!(proved.is_optimal());

    let (folder, mut beside) = (tempfile::tempdir().unwrap(), Vec::new());
    let file = settings
        .certificate
        .insert(folder.path().join("proof"))
        .clone();
    uspr::solve_with_certificate(&instance, &settings, &mut beside).unwrap();
    assert_eq!((&beside, &std::fs::read(file).unwrap()), (&alone, &alone));
}

#[test]
fn a_full_writer_is_an_error_that_keeps_the_answer() {
    let instance = triangle().build().unwrap();
    let result = uspr::solve_with_certificate(&instance, &one_thread(), &mut [0; 8][..]);
    let Err(SolveError::Certificate {
        source, outcome, ..
    }) = result
    else {
        panic!("{result:?}");
    };
    assert_eq!(
        (source.kind(), outcome.status),
        (io::ErrorKind::WriteZero, Status::Optimal)
    );
}

#[test]
fn a_writer_is_refused_beside_a_users_constraints() {
    let (instance, mut settings) = (triangle().build().unwrap(), one_thread());
    settings.separators.push(Arc::new(NoCuts));
    let error = uspr::solve_with_certificate(&instance, &settings, io::sink()).unwrap_err();
    assert_eq!(
        error.to_string(),
        InvalidSettings::UserConstraintsWithCertificate.to_string()
    );
}

#[test]
fn each_invalid_setting_has_its_cause_and_solve_gives_that_as_text() {
    let instance = triangle().build().unwrap();
    assert!(Settings::default().validate(&instance).is_ok());
    macro_rules! refused {
        ($settings:ident => $change:expr, $cause:pat) => {{
            let mut $settings = Settings::default();
            $change;
            let cause = $settings.validate(&instance).unwrap_err();
            assert!(matches!(cause, $cause), "{cause:?}");
            let error = uspr::solve(&instance, &$settings).unwrap_err();
            assert!(matches!(error, SolveError::Settings(text) if text == cause.to_string()));
        }};
    }
    let empty_path = PinnedPath::new(PairId::new(0), Vec::new());
    refused!(s => s.constraints.max_weight = 0, InvalidSettings::ZeroMaxWeight);
    refused!(s => s.constraints.fixed.push(empty_path), InvalidSettings::PinnedPath);
    refused!(s => s.constraints.current = Some(vec![1].into()), InvalidSettings::CurrentWeights);
    refused!(s => s.constraints.max_changes = Some(1), InvalidSettings::ChangesWithoutCurrent);
    refused!(s => {
        (s.constraints.current, s.constraints.max_changes) = (Some(vec![1; 6].into()), Some(1));
        s.method = Method::Compact;
    }, InvalidSettings::ChangesWithMethod);
    refused!(s => s.start = Some(Routing::default()), InvalidSettings::Start);
    refused!(s => s.reroute_at_most = Some(RerouteLimit::Demands(1)), InvalidSettings::ReroutingWithMethod);
    refused!(s => {
        s.method = Method::Iterative;
        s.reroute_at_most = Some(RerouteLimit::Percent(101.0));
    }, InvalidSettings::ReroutePercent);
    refused!(s => {
        s.method = Method::TreeDp;
        s.separators.push(Arc::new(NoCuts));
    }, InvalidSettings::UserConstraintsWithMethod);
    refused!(s => {
        s.certificate = Some("never-written".into());
        s.separators.push(Arc::new(NoCuts));
    }, InvalidSettings::UserConstraintsWithCertificate);
    refused!(s => (s.method, s.big_m) = (Method::Compact, Some(0)), InvalidSettings::Model(ModelError::BigM(0)));
}

#[test]
fn settings_show_their_values_and_name_their_separators() {
    let mut settings = one_thread();
    settings.separators.push(Arc::new(NoCuts));
    let text = format!("{settings:?}");
    for part in [
        "time_limit: 600s",
        "separators: [\"no cuts\"]",
        "observer: false",
    ] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn an_observer_that_blocks_holds_up_no_stage_and_misses_no_report() {
    /// Waits in its first report until the certificate, which comes last, is being written.
    struct Blocking(Mutex<Option<Receiver<()>>>, Mutex<Vec<Progress>>);
    impl Observer for Blocking {
        fn progress(&self, progress: &Progress) {
            if let Some(written) = self.0.lock().unwrap().take() {
                written
                    .recv_timeout(Duration::from_secs(300))
                    .expect("the run waits for the observer");
            }
            self.1.lock().unwrap().push(progress.clone());
        }
    }
    struct Signal(Sender<()>);
    impl Write for Signal {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let _ = self.0.send(());
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let (signal, written) = mpsc::channel();
    let observer = Arc::new(Blocking(Mutex::new(Some(written)), Mutex::default()));
    let (instance, mut settings) = (triangle().build().unwrap(), one_thread());
    settings.threads = 2;
    settings.observer = Some(observer.clone());
    let outcome = uspr::solve_with_certificate(&instance, &settings, Signal(signal)).unwrap();
    let mut seen = observer.1.lock().unwrap();
    assert!(seen.is_sorted_by_key(|progress| progress.seconds));
    seen.retain(|progress| progress.improved_by.is_some());
    assert!(seen.len() >= 2);
    assert_eq!(*seen, outcome.history);
}

#[test]
fn a_stretch_bounds_each_demand_unless_its_own_bound_is_tighter() {
    let solved = |factor: &str, own: u64| {
        let mut network = triangle();
        let [a, b] = ["A", "B"].map(|name| network.node(name));
        network.demand("voice", a, b, 0).max_delay(own);
        network.stretch(factor.parse::<Decimal>().unwrap());
        let instance = network.build().unwrap();
        let outcome = uspr::solve(&instance, &one_thread()).unwrap();
        (
            instance.pairs()[0].max_delay,
            outcome.lower_bound.to_string(),
        )
    };
    assert_eq!(solved("2.5", 9), (Some(5), "1/2".into()));
    assert_eq!(solved("2.49", 9), (Some(4), "2".into()));
    assert_eq!(solved("2.5", 3), (Some(3), "2".into()));
}

#[test]
fn a_stretch_below_one_or_without_delays_is_refused() {
    let mut network = triangle();
    network.stretch("0.99".parse::<Decimal>().unwrap());
    assert_eq!(network.build().unwrap_err(), BuildError::StretchBelowOne);

    let mut network = InstanceBuilder::new();
    let [a, b] = ["A", "B"].map(|name| network.node(name));
    network.link("AB", a, b, 10);
    network.stretch(2);
    assert_eq!(
        network.build().unwrap_err(),
        BuildError::StretchWithoutDelays
    );
}

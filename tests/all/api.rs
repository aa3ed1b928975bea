//! The library's calls, as another program uses them. Their plain uses are the doc examples.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::common::{Sandbox, project_file, wait_until};
use ringgroom::*;

fn ring(n: usize, c: usize) -> Instance {
    Instance::all_to_all(n, c).unwrap()
}

fn stopped() -> Options {
    Options::new().time_limit(Duration::ZERO)
}

#[track_caller]
fn refused<T: std::fmt::Debug>(answer: Result<T, Error>, cause: &str) {
    assert!(matches!(&answer, Err(Error::Input(text)) if text.contains(cause)), "{answer:?}");
}

#[test]
fn the_command_line_and_the_library_read_each_others_files() {
    let sandbox = Sandbox::new();
    let outcome = solve(&ring(9, 3), &Options::new().proof(sandbox.path("ours"))).unwrap();
    write_result(sandbox.path("ours.json"), &outcome).unwrap();
    sandbox.ok("verify ours").prints("A(3,9) = 21");
    sandbox.ok("verify ours.json").prints("21 ADMs");

    sandbox.run("decide -n 9 -c 3 --max-adms 20 --proof theirs -o theirs.json").exits(20);
    let theorem = verify_proof(sandbox.path("theirs"), &Options::new()).unwrap();
    assert_eq!(
        (theorem.instance(), theorem.lower_bound(), theorem.adms()),
        (&ring(9, 3), Some(21), None)
    );
    let result = read_result(sandbox.path("theirs.json")).unwrap();
    assert_eq!((result.stated_status(), result.design()), (Status::Infeasible, None));
}

#[test]
fn a_finished_proof_is_never_replaced_and_an_unfinished_one_goes_on() {
    let sandbox = Sandbox::new();
    let folder = sandbox.path("proof");
    assert_eq!(
        decide(&ring(9, 3), 20, &stopped().proof(&folder)).unwrap().status(),
        Status::Unknown
    );
    assert!(matches!(verify_proof(&folder, &Options::new()), Err(Error::Invalid(_))));
    decide(&ring(9, 3), 20, &Options::new().proof(&folder)).unwrap();
    refused(solve(&ring(8, 3), &Options::new().proof(&folder)), "is not empty");
    assert_eq!(verify_proof(&folder, &Options::new()).unwrap().lower_bound(), Some(21));
}

#[test]
fn a_stopped_check_is_a_failure_and_no_verdict() {
    for sample in ["cover-in-all-orders", "node-sets", "node-types", "profiles", "whole"] {
        let answer = verify_proof(project_file("tests/samples/proofs-1").join(sample), &stopped());
        assert!(matches!(answer, Err(Error::Failure(_))), "{sample}: {answer:?}");
    }
}

#[test]
fn watched_bounds_only_close_in_and_the_watcher_can_stop_the_search() {
    let (seen, stop) = (Arc::new(Mutex::new(Vec::new())), Stop::new());
    let (log, signal) = (seen.clone(), stop.clone());
    let options = Options::new().stop(stop).watch(move |event| {
        let Event::Improved(so_far) = event else { return };
        let upper = so_far.design().map_or(usize::MAX, CheckedDesign::adms);
        log.lock().unwrap().push((so_far.lower_bound().adms(), upper));
        if upper <= 100 {
            signal.stop();
        }
    });
    let outcome = solve(&ring(20, 4), &options).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 1 && seen.is_sorted_by(|a, b| a != b && a.0 <= b.0 && a.1 >= b.1));
    assert_eq!(
        seen.last(),
        Some(&(outcome.lower_bound().adms(), outcome.design().unwrap().adms()))
    );
}

#[test]
fn a_library_is_used_only_when_it_is_named() {
    let options = Options::new();
    assert!(hunt(&Goal::new(3).ratio(1, 2), &options).unwrap().meets_goal());
    assert!(hunt(&Goal::new(3), &options.time_limit(Duration::ZERO)).unwrap().best().is_none());

    assert_eq!(solve(&ring(11, 3), &stopped()).unwrap().status(), Status::Feasible);
    let stocked = stopped().library(&Library::shipped());
    assert_eq!(solve(&ring(11, 3), &stocked).unwrap().status(), Status::Optimal);
    assert!(!hunt(&Goal::new(2).ratio(2, 3), &stocked).unwrap().meets_goal());
}

#[test]
fn a_damaged_design_is_named_once_and_only_when_it_is_used() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve --parts 3,3 -c 4 --save");
    sandbox.edit_json("library/c4-k3x2.json", |entry| entry["blocks"][0][0] = [0, 2].into());
    let faults = Arc::new(Mutex::new(Vec::new()));
    let heard = faults.clone();
    let on_damage = move |fault: &Error| heard.lock().unwrap().push(fault.to_string());
    let library = Library::open(sandbox.path("library"), on_damage).unwrap();
    construct(&ring(30, 4), Method::Best, &library).unwrap();
    assert_eq!(faults.lock().unwrap().len(), 0);
    assert!(library.get("c4-k3x2").is_none() && library.get("c4-k3x2").is_none());
    let faults = faults.lock().unwrap();
    assert!(faults.len() == 1 && faults[0].contains("c4-k3x2.json"), "{faults:?}");
}

#[test]
fn a_table_sorts_its_lists_and_stores_its_finds() {
    let library = Library::default();
    let options = Options::new().library(&library);
    let mut table = Table::new([3], [9, 7, 9], Routing::default(), &options).unwrap();
    table.improve(Duration::from_secs(600), &options).unwrap();
    let row = |cell: &Cell| (cell.instance().nodes(), cell.lower_bound().adms(), cell.adms());
    assert_eq!(table.cells().iter().map(row).collect::<Vec<_>>(), [(7, 12, 12), (9, 21, 21)]);
    assert_eq!(library.get("c3-t9").unwrap().outcome().status(), Status::Optimal);
    assert!(Table::new([], [9], Routing::default(), &options).unwrap().cells().is_empty());
}

#[test]
fn nonsense_is_refused_by_name() {
    let (options, library) = (Options::new(), Library::default());
    refused(hunt(&Goal::new(0), &options), "C must be from 1");
    refused(hunt(&Goal::new(2).ratio(1, 0), &options), "positive fraction");
    refused(hunt(&Goal::new(2).max_nodes(usize::MAX), &options), "nodes, not");
    refused(Table::new([2], 4.., Routing::default(), &options), "beyond the limit");
    refused(Table::new([2], [1], Routing::default(), &options), "at least 2 nodes");
    let parts = Instance::multipartite(&[2, 2], 2).unwrap();
    refused(construct(&parts, Method::Best, &library), "need T_N");
    refused(construct(&ring(9, 2), Method::Triples, &library), "needs C of at least 3");
    let table = project_file("instances/studio-list.csv");
    refused(read_instance(table, &ReadOptions::new()), "no grooming factor");
    refused(read_result("no such file"), "cannot read");
}

#[test]
fn an_outcome_says_why_it_ended_and_how_long_it_took() {
    let (fired, moment) = (Stop::new(), Duration::from_millis(30));
    fired.stop();
    let alone = Options::new().threads(1);
    for (nodes, options, ending) in [
        (9, Options::new(), Ending::Answered),
        (30, Options::new().time_limit(moment), Ending::TimeLimit),
        (30, Options::new().stop(fired), Ending::Stopped),
        (30, alone.clone().effort(moment), Ending::Effort),
        (30, alone.find_only(true).without(Technique::LocalSearch), Ending::Exhausted),
    ] {
        let began = Instant::now();
        let outcome = solve(&ring(nodes, 3), &options).unwrap();
        assert_eq!(outcome.ending(), Some(ending));
        let least = if ending == Ending::TimeLimit { moment } else { Duration::from_nanos(1) };
        assert!((least..=began.elapsed()).contains(&outcome.elapsed()), "{ending:?}");
    }
}

/// The other threads that bear the calling thread's name, which Linux hands down to new ones.
#[cfg(target_os = "linux")]
fn threads_started_by(name: &str) -> usize {
    /// The flag of a thread that has ended, and that the system has yet to clear away.
    const EXITING: u64 = 4;
    let tasks = std::fs::read_dir("/proc/self/task").unwrap();
    let states = tasks.filter_map(|it| std::fs::read_to_string(it.ok()?.path().join("stat")).ok());
    let flags = |state: String| {
        state.split_once(&format!("({name}) "))?.1.split(' ').nth(6)?.parse::<u64>().ok()
    };
    states.filter_map(flags).filter(|flags| flags & EXITING == 0).count() - 1
}

#[test]
#[cfg(target_os = "linux")]
fn every_long_call_can_be_stopped_and_leaves_no_thread() {
    const NAME: &str = "caller";
    let calls = || {
        let (sandbox, most) = (Sandbox::new(), Arc::new(Mutex::new(0)));
        let seen = most.clone();
        let count = move |_: Event<'_>| {
            let mut most = seen.lock().unwrap();
            *most = threads_started_by(NAME).max(*most);
        };
        let patient = Options::new().threads(2).watch(count);
        // None of these would end by itself in that time.
        let options = &patient.clone().time_limit(Duration::from_millis(100));
        let certifying = &options.clone().certify(true);
        let (hard, parts) = (&ring(15, 3), &Instance::multipartite(&[4, 4, 4, 4], 2).unwrap());
        let job = sandbox.path("jobs");
        jobs::split(&ring(14, 3), 49, 1, &job, false, &patient).unwrap();
        let was_stopped = |error| matches!(error, Error::Failure(it) if it.contains("stopped"));
        let calls: [(&str, &dyn Fn() -> bool); 9] = [
            ("solve", &|| solve(hard, certifying).unwrap().ending() == Some(Ending::TimeLimit)),
            ("decide", &|| decide(parts, 65, certifying).is_ok()),
            ("all orders", &|| decide_in_all_orders(&ring(20, 3), 95, options).is_ok()),
            ("hunt", &|| hunt(&Goal::new(11), options).is_ok()),
            ("limit", &|| limit(40, Routing::default(), Some(200), options).is_ok()),
            ("master", &|| limit_by_master(11, 100, 1, options).is_ok()),
            ("compare", &|| compare(2..=9, 20..=30, false, options).is_ok()),
            ("work", &|| jobs::work(job.join("job-0.json"), options).is_err_and(was_stopped)),
            ("construct", &|| {
                construct_with(&ring(5000, 7), Method::Best, &stopped()).is_err_and(was_stopped)
            }),
        ];
        for (name, call) in calls {
            assert!(call(), "{name}");
            assert_eq!(threads_started_by(NAME), 0, "{name}");
        }
        assert!(*most.lock().unwrap() > 0, "the count must see the workers");
    };
    let caller = std::thread::Builder::new().name(NAME.into()).spawn(calls).unwrap();
    wait_until(|| caller.is_finished());
    caller.join().unwrap();
}

#[test]
fn every_technique_can_be_switched_off_by_its_name_and_the_released_names_remain() {
    let sandbox = Sandbox::new();
    let released = "bounds profiles node-sets cover spare-room spare-load node-degrees block-order \
                    ring-symmetry pattern-counts half-rings link-weights prices diameters \
                    local-search descent";
    let names: Vec<_> = Technique::ALL.iter().map(ToString::to_string).collect();
    assert!(released.split(' ').all(|name| names.iter().any(|it| it == name)), "{names:?}");
    for name in names {
        sandbox.ok(&format!("solve -n 6 -c 3 --no-library --without {name}")).prints("A(3,6) = 10");
    }
}

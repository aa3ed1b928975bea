//! The referee, tested as an enemy would: built alone, and fed damaged and false arguments.

#[path = "../../src/referee/mod.rs"]
mod alone;

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{Run, Sandbox, project_file};
use itertools::Itertools;
use sha2::Digest;

fn argument_in(sandbox: &Sandbox) -> String {
    let (file, mut text) = (std::fs::File::open(sandbox.path("p/argument.gz")), String::new());
    flate2::read::MultiGzDecoder::new(file.unwrap()).read_to_string(&mut text).unwrap();
    text
}

fn argument_for(question: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("decide {question} --no-library --threads 1 --proof p")).exits(20);
    argument_in(&sandbox)
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(project_file("tests/samples/arguments-1").join(name)).unwrap()
}

/// The ruling in words. A damaged argument may be very slow to refuse, so the check has a budget.
fn ruling(text: impl AsRef<[u8]>) -> Result<String, String> {
    let polls = std::cell::Cell::new(0);
    let goes_on = || polls.replace(polls.get() + 1) < 1000;
    alone::check(&mut text.as_ref(), &mut |_| true, &goes_on).map(|ruling| ruling.to_string())
}

#[track_caller]
fn refuses(text: impl AsRef<[u8]>, fault: &str) {
    let ruling = ruling(text);
    assert!(
        ruling.as_ref().is_err_and(|why| why.contains(fault)),
        "expected {fault:?} in {ruling:?}"
    );
}

fn source_files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { source_files(&path) } else { vec![path] }).collect()
}

#[test]
fn it_builds_with_rustc_alone_and_answers_by_its_exit_code() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("src/referee"), "referee");
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition", "2024", "-Dwarnings", "referee/main.rs", "-o", "check"]);
    Run::of(rustc.current_dir(sandbox.path(""))).exits(0);
    let run = |text: &str, arguments: &[&str]| {
        sandbox.write("input", text);
        let input = std::fs::File::open(sandbox.path("input")).unwrap();
        Run::of(Command::new(sandbox.path("check")).args(arguments).stdin(input))
    };
    let text = argument_for("-n 10 -c 3 --max-adms 26");
    run(&text, &[]).exits(0).prints("closed form for C=3").prints("A(3,10) >= 27.");
    run(&text.replacen("=27", "=28", 1), &[]).invalid_with("27 ADMs in blocks of sizes");
    let shares = |text: &str| {
        let digest = format!("{:x}", sha2::Sha256::digest(text));
        ["0", "1", "2"].map(|share| {
            let named = format!("Share {share} of 3, of the stream with SHA-256 {digest}.");
            let out = run(text, &[share, "3"]).exits(0).prints(&named).prints("If the others").out;
            assert!(!out.contains("Theorem"));
            out.split_once("Checked ")
                .unwrap()
                .1
                .split(' ')
                .next()
                .unwrap()
                .parse::<usize>()
                .unwrap()
        })
    };
    let (claim, cases) = text.split_once('\n').unwrap();
    let cases = cases.split("case ").skip(1).map(|case| format!("case {case}"));
    let cases = cases.sorted_by_key(String::len).rev().collect_vec();
    assert_eq!(shares(&text).iter().sum::<usize>(), cases.len());
    // A case that is damaged fails in the same share, wherever it stands.
    let failing = (0..3).map(|place| {
        let mut cases = cases.clone();
        cases[0] = cases[0].split_inclusive('\n').next().unwrap().to_owned();
        cases.swap(0, place);
        let text = format!("{claim}\n{}", cases.concat());
        ["0", "1", "2"]
            .into_iter()
            .filter(|share| run(&text, &[share, "3"]).code == 1)
            .collect_vec()
    });
    assert_eq!(failing.dedup().concat().len(), 1);
    // The digest is right for each length of the last block of SHA-256.
    for blank in 0..64 {
        let text = format!("{claim}\n{}", "\n".repeat(blank)).replace("=27", "=2");
        run(&text, &["0", "2"]).prints(&format!("{:x}", sha2::Sha256::digest(&text)));
    }
    run(&text, &["3", "3"]).refused_with("usage");

    let deep = format!("case sizes={} by=blocks depth=0 shard=0 of=1\n", ["24"; 63].join(","));
    let deep = format!("format=1 n=24 c=99 routing=unidirectional lower_bound=2\n{deep}");
    let small_stack = std::thread::Builder::new().stack_size(1 << 19);
    let deep = deep + &"down ffffff\n".repeat(63);
    small_stack.spawn(|| refuses(deep, "ends in the middle")).unwrap().join().unwrap();

    let k444 = argument_for("--parts 4,4,4 -c 2 --max-adms 33 --all-orders");
    run(&k444, &[])
        .exits(0)
        .prints("K4,4,4 with C=2, in any ring order, has no design with fewer than 34");
}

#[test]
fn it_shares_no_line_with_the_engine() {
    let lines = |path: &PathBuf| {
        std::fs::read_to_string(path).unwrap().lines().map(|it| it.trim().to_owned()).collect_vec()
    };
    let (own, engine): (Vec<_>, Vec<_>) = source_files(&project_file("src"))
        .into_iter()
        .partition(|path| path.starts_with(project_file("src/referee")));
    let (own, engine) = (
        own.iter().flat_map(lines).collect_vec(),
        engine.iter().flat_map(lines).collect::<HashSet<_>>(),
    );
    // Any two Rust programs share their short lines and their boilerplate.
    let says_something = |line: &&String| {
        line.len() > 32 && !["use ", "#[", "fn fmt("].iter().any(|it| line.starts_with(it))
    };
    assert_eq!(
        own.iter().filter(says_something).filter(|line| engine.contains(*line)).collect_vec(),
        [""; 0]
    );
    assert!(own.iter().all(|line| !line.contains("crate::")));
}

#[test]
fn arguments_of_format_1_are_still_accepted() {
    for (name, theorem) in [
        ("by-blocks.txt", "A(4,11) >= 27."),
        ("by-nodes.txt", "A(3,9) >= 21."),
        ("seating.txt", "A(4,10) >= 22."),
        ("unidirectional.txt", "on a unidirectional ring, has no design with fewer than 17 ADMs."),
        ("any-order.txt", "K2,2,3 with C=2, in any ring order,"),
    ] {
        assert!(ruling(sample(name)).unwrap().contains(theorem), "{name}");
        assert!(ruling(sample(name).replace('\n', " \r\n\n")).is_ok());
    }
}

/// On that page, each stream is followed by what the referee says of it.
#[test]
fn the_worked_examples_of_the_manual_are_accepted() {
    let page = std::fs::read_to_string(project_file("docs/referee.md")).unwrap();
    let texts = page.split("```").filter_map(|block| block.strip_prefix("text\n")).collect_vec();
    assert_eq!(texts.len(), 4);
    for example in texts.chunks(2) {
        assert_eq!(ruling(example[0]), Ok(example[1].trim_end().to_owned()));
    }
}

#[test]
fn a_raised_or_altered_claim_is_refused() {
    let text = sample("by-nodes.txt");
    let with = |old: &str, new: &str| text.replacen(old, new, 1);
    refuses(with("lower_bound=21", "lower_bound=22"), "21 ADMs in blocks of sizes");
    refuses(with("lower_bound=21", &format!("lower_bound={}", usize::MAX)), "not ruled out");
    for (old, new) in [("c=3", "c=4"), ("c=3", "c=99"), ("n=9", "n=8"), ("n=9", "n=9 parts=3,3,3")]
    {
        refuses(with(old, new), "line ");
    }
    refuses(
        sample("unidirectional.txt").replacen("unidirectional", "symmetric-shortest", 1),
        "line ",
    );
    refuses(with("format=1", "format=2"), "format 2 is not known");
    refuses(with("n=9", "n=9 n=9"), "twice");
    refuses(with("n=9", "n=9 colour=red"), "not known");
    refuses(with("n=9", "n=9 parts=4,4"), "the parts have 8 nodes");
    refuses(with("c=3", "c=0"), "`c` takes");
    refuses(with("symmetric-shortest", "free"), "`routing` must be");
    refuses("", "empty");
    refuses(text.trim_end(), "cut short");
    refuses("format=1 n=2000 c=4 routing=unidirectional lower_bound=3000000\n", "too large");
    let capped = "format=1 n=9 c=3 routing=symmetric-shortest wavelengths=3 lower_bound=99\n";
    assert!(ruling(capped).unwrap().contains("with at most 3 wavelengths"));
    refuses(capped.replace("wavelengths=3", "wavelengths=4"), "not ruled out");
}

#[test]
fn each_kind_of_record_dropped_repeated_or_changed_is_refused() {
    let mut kinds = HashSet::new();
    for name in [
        "by-blocks.txt",
        "by-nodes.txt",
        "seating.txt",
        "unidirectional.txt",
        "beyond-counting.txt",
    ] {
        let text = sample(name);
        let lines = text.lines().collect_vec();
        let by_kind =
            (1..lines.len()).into_group_map_by(|&at| lines[at].split(' ').next().unwrap());
        for (kind, places) in by_kind {
            // Counting gives this bound, so the last sample tries the cases of its routing.
            if (name, kind) == ("unidirectional.txt", "case") {
                continue;
            }
            kinds.insert(kind.to_owned());
            for at in [places[0], places[places.len() / 2], places[places.len() - 1]] {
                let with = |instead: &[&str]| {
                    [&lines[..at], instead, &lines[at + 1..], &[""]].concat().join("\n")
                };
                let words = lines[at].split(' ').collect_vec();
                let changed = match kind {
                    "case" => lines[at].replace("sizes=", "sizes=8,"),
                    "down" | "closed" => format!("{kind} 1{}", words[1]),
                    "room" | "bisect" => {
                        format!("{kind} {} {}", words[1], ["0", "1"][usize::from(kind == "bisect")])
                    }
                    "rename" => format!("rename {} {}", words[1], (0..words.len() - 2).join(" ")),
                    "image" => format!("image {}", (0..words.len() - 1).join(" ")),
                    "weights" => "weights 0 0 0".into(),
                    "branch" => format!("branch {} {}", words[2], words[1]),
                    _ => format!("{kind} ffff"),
                };
                // A set of blocks that is overfull by itself may be the empty one.
                let stays_true = kind == "room" && words[2] == "0";
                for damaged in [with(&[]), with(&[lines[at]; 2])]
                    .into_iter()
                    .chain((!stays_true).then(|| with(&[&changed])))
                {
                    assert!(ruling(damaged).is_err(), "{name}, line {}: {}", at + 1, lines[at]);
                }
            }
        }
    }
    assert_eq!(
        kinds.iter().sorted().join(" "),
        "bisect branch case closed down full image rename room watch weights"
    );
}

#[test]
fn the_shards_of_a_profile_must_be_whole_and_alike() {
    let text = sample("by-nodes.txt");
    let (claim, cases) = text.split_once('\n').unwrap();
    let cases = cases.split("case ").skip(1).map(|case| format!("case {case}")).collect_vec();
    let joined = |cases: &[String]| format!("{claim}\n{}", cases.concat());
    assert!(cases[0].contains("shard=0 of=2") && cases[1].contains("shard=1 of=2"));
    assert!(ruling(joined(&cases.iter().rev().cloned().collect_vec())).is_ok());
    refuses(joined(&cases[1..]), "not ruled out");
    refuses(joined(&[&cases[..1], &cases].concat()), "twice");
    for (old, new) in [("depth=", "depth=1"), ("of=2", "of=3"), ("by=nodes", "by=blocks")] {
        let other = cases[1].replacen(old, new, 1);
        refuses(joined(&[&cases[..1], &[other], &cases[2..]].concat()), "does not go with");
    }
    refuses(text.replacen("shard=0", "shard=2", 1), "`shard` takes");
}

/// Each sample's claim is first made false, or else left open to damage too.
#[test]
fn no_damage_makes_it_panic_or_accept_a_false_claim() {
    let forgeries = [
        ("by-blocks.txt", "lower_bound=27", "lower_bound=28"),
        ("by-nodes.txt", "c=3", "c=4"),
        ("seating.txt", "c=4", "c=6"),
        ("unidirectional.txt", "c=3", "c=4"),
    ];
    let odd =
        ["0 ", "1 ", "3f ", "ffffffffffffffff ", "10000000000000000 ", "-1 ", " ", "\n", "é", "="];
    let mut rng = fastrand::Rng::with_seed(1);
    for (round, (name, truth, lie)) in forgeries.iter().cycle().take(4000).enumerate() {
        let (text, is_false) = (sample(name), round / 4 % 2 == 0);
        let text = if is_false { text.replacen(truth, lie, 1) } else { text };
        let (claim, body) = text.split_at(if is_false { text.find('\n').unwrap() + 1 } else { 0 });
        let mut words = body.split_inclusive([' ', '\n', ',', '=']).collect_vec();
        for _ in 0..rng.usize(1..4) {
            let end = words.len().min(1 << rng.u8(4..16));
            let (at, other) = (rng.usize(..end), rng.usize(..words.len()));
            match rng.u8(..5) {
                0 => words[at] = "",
                1 => words[at] = words[other],
                2 => words.swap(at, other),
                3 => words.truncate(at + 1),
                _ => words[at] = odd[other % odd.len()],
            }
        }
        let mut bytes = (claim.to_owned() + &words.concat()).into_bytes();
        if bytes.len() > claim.len() && rng.u8(..8) == 0 {
            let at = rng.usize(claim.len()..bytes.len());
            bytes[at] = rng.u8(..);
        }
        assert!(ruling(&bytes).is_err() || !is_false, "{}", String::from_utf8_lossy(&bytes));
    }
}

/// `scripts/benchmark.py shipped` proves them all again, the long ones too.
#[test]
fn it_has_checked_every_shipped_bound_that_it_knows_and_confirms_the_quick_ones_again() {
    let shipped = std::fs::read_to_string(project_file("data/designs.jsonl")).unwrap();
    let entries =
        shipped.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let (sandbox, mut confirmed) = (Sandbox::new(), 0);
    let is_known = |entry: &serde_json::Value| {
        ["symmetric-shortest", "unidirectional"]
            .iter()
            .any(|it| entry["instance"]["routing"] == *it)
    };
    for entry in entries.filter(|entry| entry.get("bound_seal").is_some() && is_known(entry)) {
        assert_eq!(entry["checked_by"], "referee", "{}", entry["name"]);
        let (ring, budget) = (&entry["instance"], entry["lower_bound"].as_u64().unwrap() - 1);
        let question = format!(
            "-n {} -c {} --routing {} --max-adms {budget}",
            ring["n"], ring["c"], ring["routing"]
        );
        let flags =
            "--certify --json --no-library --threads 1 --effort 0.03 --without local-search";
        let answer = sandbox.run(&format!("decide {question} {flags}")).json();
        assert_ne!(answer["status"], "feasible", "{question}");
        confirmed +=
            usize::from(answer["status"] == "infeasible" && answer["checked_by"] == "referee");
    }
    assert!(confirmed >= 55, "{confirmed}");
}

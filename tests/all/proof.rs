//! Proof folders: those that `verify` must accept, and each way in which one can be wrong.

use std::collections::HashSet;
use std::io::{Read, Write};

use crate::common::{Sandbox, project_file};
use itertools::Itertools;
use serde_json::{Value, json};

/// Plain formulas, so that every case has files to damage.
const QUESTION: &str =
    "decide -n 7 -c 4 --max-adms 11 --without node-sets,cover --no-library --threads 1";

struct Folder {
    sandbox: Sandbox,
    /// The formula and the proof of each case, unpacked. The longest proof comes first.
    files: Vec<(String, String)>,
}

impl Folder {
    fn proving(question: &str) -> Self {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("{question} --proof p"));
        let unpack = |name: &Value| {
            let packed = format!("p/{}", name.as_str().unwrap());
            let mut text = String::new();
            let file = std::fs::File::open(sandbox.path(&packed)).unwrap();
            flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
            std::fs::remove_file(sandbox.path(&packed)).unwrap();
            sandbox.write(packed.trim_end_matches(".gz"), text);
            packed.trim_end_matches(".gz").to_owned()
        };
        let manifest = sandbox.read_json("p/manifest.json");
        let cases = manifest["arguments"][0]["cases"].as_array().into_iter().flatten();
        let listed = cases.filter_map(|case| case["files"].as_array()).flatten();
        let mut files: Vec<_> =
            listed.map(|f| (unpack(&f["formula"]), unpack(&f["proof"]))).collect();
        files.sort_by_key(|(_, proof)| std::cmp::Reverse(sandbox.read(proof).len()));
        sandbox.ok("verify p");
        Self { sandbox, files }
    }

    /// Damages one file, expects the fault, and mends the file again.
    #[track_caller]
    fn refuses(&self, name: &str, damage: impl FnOnce(&str) -> String, fault: &str) {
        let whole = self.sandbox.read(name);
        self.sandbox.write(name, damage(&whole));
        self.sandbox.run("verify p").invalid_with(fault);
        self.sandbox.write(name, whole);
    }

    #[track_caller]
    fn refuses_manifest(&self, edit: impl FnOnce(&mut Value), fault: &str) {
        let damage = |text: &str| {
            let mut manifest = serde_json::from_str(text).unwrap();
            edit(&mut manifest);
            manifest.to_string()
        };
        self.refuses("p/manifest.json", damage, fault);
    }
}

fn is_empty_clause(line: &str) -> bool {
    line.split(' ').nth(1) == Some("0")
}

fn cases(manifest: &mut Value) -> &mut Vec<Value> {
    manifest["arguments"][0]["cases"].as_array_mut().unwrap()
}

#[test]
fn every_strategy_leaves_a_proof_with_both_solvers() {
    let questions = [
        ("solve -n 8 -c 4", "the least cost of T_8 with C=4 is 16 ADMs: A(4,8) = 16."),
        ("solve -n 7 -c 4 --without node-sets,cover", "A(4,7) = 12."),
        ("solve -n 5 -c 2 --without profiles,bounds", "A(2,5) = 8."),
        ("solve -n 7 -c 3", "A(3,7) = 12."),
        ("decide -n 17 -c 2 --max-adms 94", "no design with fewer than 95 ADMs: A(2,17) >= 95."),
        ("decide -n 9 -c 3 --max-adms 30", "has a design with"),
        (
            "decide --parts 4,4,4 -c 2 --max-adms 33 --all-orders",
            "in any of its 297 ring orders, has no design with fewer than 34 ADMs.",
        ),
        ("solve -n 6 -c 3 --routing unidirectional", "unidirectional routing is 17 ADMs."),
        ("solve -n 7 -c 1 --wavelengths 6 --adms-per-wavelength 3", "has no design at all."),
    ];
    for solver in ["", "--solver varisat"] {
        for (question, theorem) in questions {
            let sandbox = Sandbox::new();
            assert_eq!(sandbox.run(&format!("{question} {solver} --proof p")).err, "");
            let run = sandbox.ok("verify p");
            let last = run.out.lines().last().unwrap();
            assert!(last.starts_with("Theorem: ") && last.contains(theorem), "{question}: {last}");
        }
    }
}

#[test]
fn folders_of_format_1_still_verify() {
    let samples = project_file("tests/samples/proofs-1").read_dir().unwrap();
    let folders: Vec<_> = samples.map(|sample| sample.unwrap().path()).collect();
    assert!(folders.len() >= 4);
    for folder in folders {
        let sandbox = Sandbox::new();
        sandbox.copy(&folder, "p");
        let checked =
            if folder.ends_with("node-sets") { "proved afresh" } else { "checked an LRAT proof" };
        sandbox.ok("verify p").prints(checked).prints("Theorem: ");
    }
}

#[test]
fn certify_says_so_keeps_nothing_and_takes_no_stored_bound() {
    let sandbox = Sandbox::new();
    let solve = |flags: &str| sandbox.ok(&format!("solve -n 9 -c 3 --json {flags}")).json();
    assert_eq!(solve("--no-library")["certified"], false);
    assert!(solve("")["lower_bound_source"].as_str().unwrap().contains("recorded earlier"));
    let certified = solve("--certify");
    assert_eq!(
        [&certified["certified"], &certified["checked_by"], &certified["lower_bound_source"]],
        [&json!(true), &json!("referee"), &json!("refutation in this run")]
    );
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn the_output_says_what_checked_the_bound_and_never_certifies_the_engine_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "from,to,units\na,b,2\nb,c,3\nc,d,1\na,c,2\nb,d,2\na,d,1\n");
    for (question, checker, said, verified) in [
        ("solve -n 13 -c 3", "referee", "certified by the referee", "the room in a block"),
        ("solve -n 12 -c 3", "referee", "certified by the referee", "closed form for C=3"),
        (
            "solve -n 7 -c 6 --routing unidirectional",
            "referee",
            "by the referee",
            "The referee checked",
        ),
        (
            "decide --parts 2,2,3 -c 2 --max-adms 12 --all-orders",
            "referee",
            "by the referee",
            "The referee",
        ),
        (
            "solve -n 7 -c 4 --without node-sets,cover",
            "lrat",
            "certified by LRAT",
            "an LRAT proof of each",
        ),
        (
            "solve -n 5 -c 1 --routing path",
            "engine",
            "only by the engine",
            "Only the engine checked the bound",
        ),
        (
            "solve t.csv -c 3 --routing unidirectional",
            "engine",
            "only by the engine",
            "0 1 2; 0 2 2|SHA-256",
        ),
    ] {
        // With more threads, either of two splits may win.
        let question = format!("{question} --threads 1");
        let document = sandbox.run(&format!("{question} --certify --json")).json();
        assert_eq!(
            [&document["checked_by"], &document["certified"]],
            [&json!(checker), &json!(checker != "engine")],
            "{question}"
        );
        let text =
            sandbox.run(&format!("{question} --certify --proof p --overwrite")).prints(said).out;
        assert_eq!(text.contains("certified"), checker != "engine");
        assert_eq!(sandbox.path("p/argument.gz").exists(), checker == "referee");
        verified.split('|').fold(sandbox.ok("verify p"), crate::common::Run::prints);
    }
}

#[test]
fn an_argument_is_checked_in_its_folder_or_alone_and_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/proofs-2/refereed"), "p");
    for line in ["p --threads 1", "p --threads 5", "p/argument.gz"] {
        sandbox.ok(&format!("verify {line}")).prints("The referee checked").prints("A(4,11)");
    }
    let text =
        std::fs::read_to_string(project_file("tests/samples/arguments-1/by-blocks.txt")).unwrap();
    std::fs::remove_file(sandbox.path("p/argument.gz")).unwrap();
    sandbox.run("verify p").invalid_with("argument.gz is missing");
    sandbox.write("p/argument", &text);
    sandbox.ok("verify p");
    sandbox.write("p/argument", text.replace("\nbisect", "\nroom"));
    sandbox.run("verify p --threads 3").invalid_with("the referee refuses");
    sandbox.run("verify p/argument").invalid_with("the referee refuses");
}

/// Each of these first lines goes on, unseen by a careless reader, into a claim that is true.
#[test]
fn an_argument_for_another_claim_cannot_pass_for_the_manifests() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/proofs-2/refereed"), "p");
    sandbox.edit_json("p/manifest.json", |m| {
        (m["claim"]["lower_bound"], m["claim"]["adms"]) = (json!(60), json!(null));
    });
    let packed = |text: &str, name: usize| {
        let member = flate2::GzBuilder::new().filename("x".repeat(name));
        let mut member = member.write(vec![], Default::default());
        member.write_all(text.as_bytes()).unwrap();
        member.finish().unwrap()
    };
    let claim = "format=1 n=11 c=4 routing=symmetric-shortest lower_bound=60";
    for (padding, name) in [(0, 1), (0, 1 << 16), (1, 1 << 16), ((1 << 16) - claim.len(), 1)] {
        let start = packed(&(claim.to_owned() + &" ".repeat(padding)), 1);
        sandbox.write("p/argument.gz", [start, packed(" wavelengths=0\n", name)].concat());
        sandbox.run("verify p").invalid_with("the argument");
    }
}

#[test]
fn an_unpacked_file_must_agree_with_the_packed_one_beside_it() {
    for (question, suffix) in
        [(QUESTION, ".cnf.gz"), (QUESTION, ".lrat.gz"), ("solve -n 9 -c 3", "argument.gz")]
    {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("{question} --proof p"));
        let mut files = sandbox.path("p").read_dir().unwrap().map(|file| file.unwrap().path());
        let packed = files.find(|path| path.to_str().unwrap().ends_with(suffix)).unwrap();
        let mut text = String::new();
        flate2::read::MultiGzDecoder::new(std::fs::File::open(&packed).unwrap())
            .read_to_string(&mut text)
            .unwrap();
        std::fs::write(packed.with_extension(""), &text).unwrap();
        sandbox.ok("verify p");
        for wrong in [&text[..text.len() - 2], &format!("{text}1"), &text.replacen('0', "1", 1)] {
            std::fs::write(packed.with_extension(""), wrong).unwrap();
            sandbox.run("verify p").invalid_with("differs from");
        }
    }
}

/// Outside checkers want the empty clause derived, and see no unit in a clause that repeats a literal.
#[test]
fn lrat_proofs_keep_to_what_outside_checkers_take() {
    let inputs = Sandbox::new();
    inputs.write("t.csv", "from,to,units\na,b,2\nb,c,3\na,c,1\nd,b,3\ne,b,3\n");
    let whole = format!(
        "solve {} -c 3 --whole-demands --without node-sets,bounds",
        inputs.path("t.csv").display()
    );
    let (mut with_repeats, mut with_empty) = (0, 0);
    for question in ["solve --parts 3,3 -c 2 --routing shortest --wavelengths 4", &whole] {
        for solver in ["", "--solver varisat"] {
            let Folder { sandbox, files } = Folder::proving(&format!("{question} {solver}"));
            for (formula, proof) in files {
                let words = |line: &str| line.split(' ').map(String::from).collect_vec();
                let clauses = sandbox.read(&formula).lines().skip(1).map(words).collect_vec();
                let repeats: HashSet<_> = (1..)
                    .zip(&clauses)
                    .filter(|(_, it)| !it.iter().all_unique())
                    .map(|(id, _)| format!("{id}"))
                    .collect();
                with_repeats += repeats.len();
                with_empty += clauses.iter().filter(|clause| clause.len() == 1).count();
                let proof = sandbox.read(&proof);
                assert!(proof.lines().any(is_empty_clause), "{question} {solver}");
                for step in proof.lines().map(words).filter(|step| step[1] != "d") {
                    let (clause, hints) =
                        step[1..].split_at(step.iter().position(|it| it == "0").unwrap());
                    assert!(clause.iter().all_unique());
                    assert!(hints.len() == 2 || !hints.iter().any(|hint| repeats.contains(hint)));
                }
            }
        }
    }
    assert!(with_repeats > 0 && with_empty > 0, "{with_repeats} {with_empty}");
}

#[test]
fn a_damaged_proof_is_refused() {
    let folder = Folder::proving(QUESTION);
    let proof = &folder.files[0].1;
    let lines = |text: &str, keep: &dyn Fn(usize, &str) -> bool| -> String {
        text.split_inclusive('\n')
            .enumerate()
            .filter(|(at, line)| keep(*at, line))
            .map(|(_, line)| line)
            .collect()
    };
    folder.refuses(proof, |_| String::new(), "the proof is empty");
    folder.refuses(proof, |text| lines(text, &|at, _| at < 20), "without the empty clause");
    folder.refuses(
        proof,
        |text| lines(text, &|_, line| !is_empty_clause(line)),
        "without the empty clause",
    );
    folder.refuses(
        proof,
        |text| lines(text, &|at, _| at < 20).trim_end_matches("0\n").into(),
        "mid-line",
    );
    folder.refuses(proof, |text| format!("999999 1 0 0\n{text}"), "does not follow");
    folder.refuses(proof, |_| "999999 0 0\n".into(), "does not follow");
    folder.refuses(proof, |text| format!("999999 0 1 0\n{text}"), "wrong hint 1");
    folder.refuses(
        proof,
        |text| format!("1 d 1 0\n999999 0 1 0\n{text}"),
        "hint 1, which is deleted",
    );
    folder.refuses(proof, |text| format!("999999 1 0 -1 0\n{text}"), "-1 is out of range");
    folder.refuses(
        proof,
        |text| format!("999999 2000000000 0 1 0\n{text}"),
        "which the formula lacks",
    );
    folder.refuses(proof, |text| format!("1 1 -1 0 0\n{text}"), "number of an earlier clause");
    folder.refuses(proof, |_| "\0\0\0".into(), "expected a number");
    folder.refuses(
        proof,
        |_| folder.sandbox.read(&folder.files[1].1),
        proof.trim_start_matches("p/"),
    );
}

#[test]
fn a_compressed_proof_that_is_cut_short_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{QUESTION} --proof p")).exits(20);
    let name =
        sandbox.read_json("p/manifest.json")["arguments"][0]["cases"][0]["files"][0]["proof"]
            .clone();
    let path = sandbox.path("p").join(name.as_str().unwrap());
    let bytes = std::fs::read(&path).unwrap();
    std::fs::write(&path, &bytes[..bytes.len() - 4]).unwrap();
    sandbox.run("verify p").invalid_with("cut short");
    std::fs::remove_file(&path).unwrap();
    sandbox.run("verify p").invalid_with("is missing");
}

#[test]
fn deletions_after_the_empty_clause_are_accepted() {
    let Folder { sandbox, files } = Folder::proving(QUESTION);
    sandbox.write(&files[0].1, sandbox.read(&files[0].1) + "999999 d 1 2 3 0\n999999 d 0\n");
    sandbox.ok("verify p");
}

#[test]
fn a_wrong_formula_or_list_of_cases_is_refused() {
    let folder = Folder::proving(QUESTION);
    let (formula, other) = (&folder.files[0].0, &folder.files[1].0);
    folder.refuses(
        formula,
        |text| text.replacen("\n-", "\n", 1),
        "differs from the one that the claim gives",
    );
    folder.refuses(formula, |text| format!("{text}0\n"), "more after the last clause");
    folder.refuses(formula, |_| folder.sandbox.read(other), "the claim gives");
    folder.refuses_manifest(|m| drop(cases(m).pop()), "is missing");
    folder.refuses_manifest(|m| cases(m)[0] = cases(m)[1].clone(), "listed twice");
    folder.refuses_manifest(
        |m| cases(m)[0]["files"] = cases(m)[1]["files"].clone(),
        "the claim gives",
    );
    folder.refuses_manifest(|m| cases(m)[0]["files"] = json!([]), "has no proof");
    folder.refuses_manifest(|m| cases(m)[0]["part"]["of"] = json!(2), "(shard 1 of 2) is missing");
    folder.refuses_manifest(|m| m["arguments"] = json!([]), "is missing");
    folder.refuses_manifest(|m| m["arguments"][0]["counting_bound"] = json!(12), "counting gives");
    folder.refuses_manifest(|m| m["encoding"] = json!("ringgroom-99"), "not known");
    folder.refuses_manifest(|m| m["techniques"] = json!(["bounds"]), "ADMs is missing");
    folder.refuses_manifest(|m| m["format"] = json!(3), "format 3");
}

#[test]
fn a_stronger_claim_is_refused() {
    for question in [QUESTION, "solve -n 6 -c 3 --without node-sets --no-library"] {
        let folder = Folder::proving(question);
        let fault =
            if question == QUESTION { "is not proved" } else { "design.json is not a design" };
        folder.refuses_manifest(|m| m["claim"]["lower_bound"] = json!(22), "is missing");
        folder.refuses_manifest(|m| m["claim"]["instance"]["c"] = json!(6), fault);
        folder.refuses_manifest(|m| m["claim"]["instance"]["n"] = json!(5), fault);
    }
    let one_way = Folder::proving("decide -n 5 -c 3 --routing unidirectional --max-adms 11");
    for routing in ["symmetric-shortest", "free"] {
        one_way.refuses_manifest(
            |m| m["claim"]["instance"]["routing"] = json!(routing),
            "is not proved",
        );
    }
    let optimal = Folder::proving("solve -n 8 -c 4 --no-library");
    optimal.refuses_manifest(|m| m["claim"]["adms"] = json!(15), "stated as 15");
    optimal.refuses_manifest(|m| m["claim"]["lower_bound"] = json!(17), "does not begin with");
    optimal.refuses_manifest(|m| m["refereed_cases"] = json!(null), "is missing");
    let covered = Folder::proving(
        "decide -n 9 -c 3 --max-adms 19 --without node-sets --no-library --threads 1",
    );
    covered.refuses_manifest(|m| m["techniques"] = json!(["bounds", "profiles"]), "not listed");
    let some_order = Folder::proving("decide --parts 2,2,2 -c 2 --max-adms 9 --all-orders");
    some_order.refuses_manifest(|m| m["claim"]["lower_bound"] = json!(9), "not both");
    let one_order = Folder::proving("decide --order AABBCC -c 3 --max-adms 6");
    one_order.refuses_manifest(|m| m["claim"]["all_orders"] = json!(true), "ring order");
}

#[test]
fn a_manifest_cannot_lead_out_of_the_folder_or_exhaust_memory() {
    let folder = Folder::proving(QUESTION);
    for path in ["../outside.lrat", "/outside.lrat", "..", "", "a/b"] {
        folder.refuses_manifest(
            |m| cases(m)[0]["files"][0]["proof"] = json!(path),
            "leads out of the folder",
        );
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../outside.lrat", folder.sandbox.path("p/link")).unwrap();
        folder.refuses_manifest(
            |m| cases(m)[0]["files"][0]["proof"] = json!("link"),
            "not a plain file",
        );
    }
    folder.refuses_manifest(|m| m["claim"]["instance"]["n"] = json!(u64::MAX), "beyond the limit");
    folder.refuses_manifest(|m| m["claim"]["lower_bound"] = json!(u64::MAX), "is missing");
    folder.refuses_manifest(|m| cases(m)[0]["part"]["of"] = json!(u64::MAX), "impossible shard");
    folder.refuses_manifest(|m| cases(m)[0]["part"]["of"] = json!(0), "impossible shard");
    folder.refuses_manifest(
        |m| cases(m)[0]["family"] = json!({"profile": [u64::MAX, u64::MAX]}),
        "is missing",
    );
    let huge = |m: &mut Value| {
        (m["claim"]["instance"]["n"], m["claim"]["lower_bound"]) = (json!(150), json!(5001));
        m["arguments"][0] = json!({"counting_bound": 4800, "cases": []});
        let case =
            |adms| json!({"family": {"whole": {"adms": adms}}, "part": {"index": 0, "of": 1}});
        cases(m).extend((4800..=5000).map(case));
    };
    folder.refuses_manifest(huge, "beyond the limits");
}

#[test]
fn a_run_that_was_cut_short_leaves_no_proof() {
    let sandbox = Sandbox::new();
    let run = sandbox.ok("solve -n 16 -c 4 --no-library --effort 0.01 --proof p");
    assert!(run.err.contains("holds no proof"));
    sandbox.run("verify p").invalid_with("the run was cut short");
}

#[test]
fn a_proof_is_not_overwritten_unasked() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{QUESTION} --proof p")).exits(20);
    sandbox.write("p/notes.txt", "mine");
    sandbox.write("p/.lock", "mine");
    sandbox.run("solve -n 6 -c 3 --proof p").refused_with("--overwrite");
    sandbox.ok("verify p").prints("A(4,7) >= 12");
    sandbox.ok("solve -n 6 -c 3 --proof p --overwrite");
    sandbox.ok("verify p").prints("A(3,6) = 10");
    assert_eq!([sandbox.read("p/notes.txt"), sandbox.read("p/.lock")], ["mine"; 2]);
}

/// A limit on file size stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_failed_write_is_an_error_and_leaves_no_proof() {
    let sandbox = Sandbox::new();
    let line = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {QUESTION} --proof p");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &line, env!("CARGO_BIN_EXE_ringgroom")]).current_dir(sandbox.path(""));
    let run = crate::common::Run::of(&mut shell).exits(1);
    assert!(run.err.contains("cannot write"), "{run:?}");
    sandbox.run("verify p").invalid_with("cut short");
}

/// The claim is first made false: A(4,7) = 12, and the folder now says 13, with cases for cost 12
/// that borrow real files. No further damage may then get it accepted.
#[test]
fn no_damaged_folder_gets_a_false_claim_accepted() {
    let Folder { sandbox, files } = Folder::proving(QUESTION);
    sandbox.edit_json("p/manifest.json", |m| {
        m["claim"]["lower_bound"] = json!(13);
        let mut borrowed = cases(m)[0].clone();
        borrowed["family"] = json!({"whole": {"adms": 12}});
        cases(m).push(borrowed);
    });
    // With the true formula of cost 12 in place, only the LRAT check stands in the way.
    let satisfiable = sandbox.ok("encode -n 7 -c 4 --max-adms 12").out;
    let lender =
        sandbox.read_json("p/manifest.json")["arguments"][0]["cases"][0]["files"][0]["proof"]
            .clone();
    sandbox.write("p/false.cnf", satisfiable);
    sandbox.write(
        "p/false.lrat",
        sandbox.read(&format!("p/{}", lender.as_str().unwrap().trim_end_matches(".gz"))),
    );
    sandbox.edit_json("p/manifest.json", |m| {
        cases(m).last_mut().unwrap()["files"] =
            json!([{"formula": "false.cnf", "proof": "false.lrat"}]);
    });
    sandbox.run("verify p").invalid_with("false.lrat");

    let targets = [
        "p/manifest.json",
        "p/manifest.json",
        "p/false.lrat",
        "p/false.lrat",
        "p/false.cnf",
        &files[0].1,
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let name = targets[rng.usize(..targets.len())];
        let whole = sandbox.read(name);
        let mut words: Vec<&str> = whole.split_inclusive([' ', '\n', ',', ':']).collect();
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
            match rng.u8(..5) {
                0 => words[at] = "",
                1 => words[at] = words[other],
                2 => words.swap(at, other),
                3 => words.truncate(at + 1),
                _ => words[at] = ["0 ", "0,", "1,", "12,", "null,", "0 0\n"][other % 6],
            }
        }
        sandbox.write(name, words.concat());
        let run = sandbox.run("verify p --threads 1");
        assert!(run.code == 1 || (run.code == 0 && !run.out.contains("13")), "{run:?}");
        sandbox.write(name, whole);
    }
}

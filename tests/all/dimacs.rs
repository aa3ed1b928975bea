//! `encode` and `decode`, with a solver that knows nothing of ringgroom in between.

use crate::common::{Sandbox, project_file};

/// The solver's answer, as the SAT competition has solvers write it.
fn answer_to(formula: &str) -> String {
    let mut solver = varisat::Solver::new();
    solver.add_dimacs_cnf(formula.as_bytes()).unwrap();
    if !solver.solve().unwrap() {
        return "c no luck\ns UNSATISFIABLE\n".into();
    }
    let literals: Vec<String> = solver.model().unwrap().iter().map(ToString::to_string).collect();
    let lines: Vec<String> =
        literals.chunks(12).map(|line| format!("v {}\n", line.join(" "))).collect();
    format!("c a solver\ns SATISFIABLE\n{}v 0\n", lines.concat())
}

fn encoded(sandbox: &Sandbox, name: &str, question: &str) {
    let formula = sandbox.ok(&format!("encode {question}")).out;
    sandbox.write(&format!("{name}.out"), answer_to(&formula));
    sandbox.write(&format!("{name}.cnf"), formula);
}

#[test]
fn a_model_comes_back_as_a_valid_design() {
    for (question, adms) in
        [("-n 6 -c 3", 10), ("--parts 2,2,2 -c 2", 9), ("-n 4 -c 2 --routing shortest", 8)]
    {
        let sandbox = Sandbox::new();
        encoded(&sandbox, "q", &format!("{question} --max-adms {adms}"));
        assert_eq!(sandbox.ok("decode q.cnf q.out --json -o r.json").json()["adms"], adms);
        sandbox.ok("verify r.json");
        encoded(&sandbox, "less", &format!("{question} --max-adms {}", adms - 1));
        sandbox.run("decode less.cnf less.out").refused_with("the solver says unsatisfiable");
    }
}

#[test]
fn a_formula_of_format_1_still_decodes() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/question-1.cnf"), "q.cnf");
    sandbox.write("q.out", answer_to(&sandbox.read("q.cnf")));
    sandbox.ok("decode q.cnf q.out").prints("6 ADMs");
}

#[test]
fn the_minisat_format_is_read_too() {
    let sandbox = Sandbox::new();
    encoded(&sandbox, "q", "-n 5 -c 2 --max-adms 8");
    let answer =
        sandbox.read("q.out").replace("c a solver\ns SATISFIABLE", "SAT").replace("v ", "");
    for line_end in ["\n", "\r\n", "\r"] {
        sandbox.write("q.out", answer.replace('\n', line_end));
        sandbox.ok("decode q.cnf q.out").prints("8 ADMs");
    }
}

#[test]
fn the_statistics_of_minisat_are_passed_over_and_no_clause_is() {
    let sandbox = Sandbox::new();
    encoded(&sandbox, "q", "-n 5 -c 2 --max-adms 8");
    let screen =
        "=====[ Statistics ]=====\n|  100 |  7 |\nrestarts : 1\nvariables : 9\n\nSATISFIABLE\n";
    sandbox.write("screen", screen);
    sandbox.run("decode q.cnf screen").refused_with("MiniSat writes it to a second file");
    sandbox.write("both", format!("{screen}{}", sandbox.read("q.out").replace("v ", "")));
    sandbox.ok("decode q.cnf both").prints("8 ADMs");
    sandbox.write("q.cnf", sandbox.read("q.cnf") + "c the end\n");
    sandbox.ok("decode q.cnf q.out");
    sandbox.write("q.cnf", sandbox.read("q.cnf") + "1 0\n-1 0\n");
    sandbox.run("decode q.cnf q.out").refused_with("more clauses than the header's");
}

#[test]
fn an_answer_without_a_model_of_this_formula_is_refused() {
    let sandbox = Sandbox::new();
    encoded(&sandbox, "q", "-n 6 -c 3 --max-adms 10");
    encoded(&sandbox, "smaller", "-n 5 -c 2 --max-adms 8");
    sandbox.run("decode q.cnf smaller.out").refused_with("another formula");
    sandbox.run("decode smaller.cnf q.out").refused_with("another formula");
    let whole = sandbox.read("q.out");
    let cases = [
        ("", "there is no model"),
        ("s UNKNOWN\n", "there is no model"),
        ("s SATISFIABLE\n", "there is no model"),
        (whole.trim_end_matches("v 0\n"), "cut short"),
        ("v 1 -1 0\n", "both true and false"),
        ("v 1 2x 0\n", "expected a number"),
        ("v 99999999999 0\n", "out of range"),
    ];
    for (answer, cause) in cases {
        sandbox.write("bad.out", answer);
        sandbox.run("decode q.cnf bad.out").refused_with(cause);
    }
    sandbox.write("foreign.cnf", "p cnf 1 1\n1 0\n");
    sandbox.run("decode foreign.cnf q.out").refused_with("lacks the comments");
    sandbox.run("decode q.out q.cnf").refused_with("expected the DIMACS header");
}

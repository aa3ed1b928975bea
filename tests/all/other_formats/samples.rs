//! Whole files of the kinds that are easily misread, from `tests/samples/traffic`.

use ringgroom::{Options, ReadOptions, Routing, Status, read_instance, solve};

use crate::common::project_file;

fn path(name: &str) -> std::path::PathBuf {
    project_file("tests/samples/traffic").join(name)
}

#[test]
fn each_is_solved_with_its_note() {
    let with = |capacity| ReadOptions::new().capacity(capacity);
    for (name, options, adms, note) in [
        ("filtered-rows.xlsx", with(4), 9, "hidden rows are read like the others: 4, 5"),
        ("list.ods", with(4), 9, "first mention"),
        ("cycle-60.g6", with(4), 60, "0 to 59"),
        ("headerless.s6", with(4), 14, "0 to 9"),
        ("circulant.adjlist", with(3), 5, "adjacency list"),
        ("requests.graphml", with(4), 7, "\"weight\" as its amount"),
        ("node-link.json", with(4), 7, "\"weight\" as its amount"),
        ("fibre-map.gml", with(4), 5, "one request, not as a fibre"),
        ("twice-labelled.gml", with(4), 4, "\"None\" is named twice"),
        ("entities.gml", with(4), 3, "\"Mühle & Au\""),
        ("virtual-nodes.n2p", with(4), 9, "virtual nodes"),
        ("links-are-a-ring.sndlib", with(4), 9, "links form another ring"),
        ("undirected.sndlib", with(4).routing(Routing::Shortest), 11, "no pair has a way back"),
        ("both-ends.col", with(2).sum_repeats(true), 4, "one request"),
    ] {
        let reading = read_instance(path(name), &options).unwrap();
        assert!(reading.notes.iter().any(|it| it.contains(note)), "{name}: {:?}", reading.notes);
        let outcome = solve(&reading.instance, &Options::new()).unwrap();
        let found = outcome.design().map(|design| design.adms());
        assert_eq!((outcome.status(), found), (Status::Optimal, Some(adms)), "{name}");
    }
}

#[test]
fn each_is_refused_with_its_cause() {
    for (name, cause) in [
        ("formula-placeholder-zero.xlsx", "the formula in C4 was never calculated"),
        ("merged-matrix.xlsx", "the cells C2:E2 are merged"),
        ("error-site.xlsx", "B3 holds the error #REF!"),
        ("hidden-sheet-wins.xlsx", "sheet \"Traffic\": line 1: this is neither"),
        ("total-row.csv", "line 9: \"Total\" is no site"),
    ] {
        let fault = read_instance(path(name), &ReadOptions::new().capacity(4)).unwrap_err();
        assert!(fault.to_string().contains(cause), "{name}: {fault}");
    }
}

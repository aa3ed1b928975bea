//! The source keeps to the map on the engine page: folders use only those below them, and no
//! files use each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use proc_macro2::{TokenStream, TokenTree};

/// A module or an item, from the crate's root.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    /// Every path that the file spells out, but for its re-exports.
    mentions: Vec<Name>,
    reexports: BTreeMap<String, Name>,
    /// Its identifiers and literals.
    words: BTreeSet<String>,
}

fn project(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The paths that start at the first token, where `a::{b, c::d}` is two, and the tokens after them.
fn paths_at(tokens: &[TokenTree]) -> (Vec<Name>, &[TokenTree]) {
    let is_colon = |token: &TokenTree| token.to_string() == ":";
    match tokens {
        [TokenTree::Ident(head), one, two, rest @ ..] if is_colon(one) && is_colon(two) => {
            let (tails, rest) = paths_at(rest);
            (tails.into_iter().map(|tail| [vec![head.to_string()], tail].concat()).collect(), rest)
        }
        [TokenTree::Ident(last), rest @ ..] => (vec![vec![last.to_string()]], rest),
        [TokenTree::Group(list), rest @ ..] => {
            let list: Vec<_> = list.stream().into_iter().collect();
            let items = list.split(|token| token.to_string() == ",").filter(|it| !it.is_empty());
            (items.flat_map(|item| paths_at(item).0).collect(), rest)
        }
        _ => (vec![vec![]], tokens),
    }
}

impl Module {
    fn read(&mut self, code: TokenStream) {
        let tokens: Vec<_> = code.into_iter().collect();
        let (mut rest, mut is_public) = (&tokens[..], false);
        while let [first, after @ ..] = rest {
            let word = |index: usize| rest.get(index).map(ToString::to_string).unwrap_or_default();
            if matches!(first, TokenTree::Ident(_) | TokenTree::Literal(_)) {
                self.words.insert(word(0));
            }
            rest = match first {
                // Comments for the docs are no code.
                TokenTree::Ident(_) if word(0) == "doc" && word(1) == "=" => &rest[3..],
                // Tests may use anything.
                _ if word(0) == "mod" && word(1) == "tests" => &rest[3..],
                _ if word(0) == "pub" => {
                    is_public = true;
                    rest = &after[usize::from(word(1).starts_with('('))..];
                    continue;
                }
                _ if word(0) == "use" && is_public => {
                    let (paths, rest) = paths_at(after);
                    self.reexports.extend(paths.into_iter().map(|p| (p[p.len() - 1].clone(), p)));
                    rest
                }
                TokenTree::Ident(_) => {
                    let (paths, rest) = paths_at(rest);
                    self.words.extend(paths.concat());
                    self.mentions.extend(paths.into_iter().filter(|path| path.len() > 1));
                    rest
                }
                TokenTree::Group(group) => {
                    self.read(group.stream());
                    after
                }
                _ => after,
            };
            is_public = false;
        }
    }
}

#[derive(Default)]
struct Source(BTreeMap<Name, Module>);

impl Source {
    fn of_project() -> Self {
        let (mut source, mut folders) = (Self::default(), vec![project("src")]);
        while let Some(folder) = folders.pop() {
            for path in folder.read_dir().unwrap().map(|file| file.unwrap().path()) {
                let file = path.strip_prefix(project("src")).unwrap().to_str().unwrap();
                if path.is_dir() {
                    folders.push(path);
                } else if file.ends_with(".rs") && !file.ends_with("tests.rs") {
                    source.add(file, &std::fs::read_to_string(&path).unwrap());
                }
            }
        }
        source
    }

    fn add(&mut self, file: &str, code: &str) {
        let words = file.trim_end_matches(".rs").split(['/', '\\']);
        let name = words.filter(|word| !["mod", "lib"].contains(word)).map(String::from).collect();
        self.0.entry(name).or_default().read(code.parse().unwrap());
    }

    /// The file that defines what `path` names in `module`, with re-exports followed.
    fn resolve(&self, module: &Name, path: &[String]) -> Name {
        let Some((word, rest)) = path.split_first() else { return module.clone() };
        let child = [&module[..], &path[..1]].concat();
        match (word.as_str(), self.0[module].reexports.get(word)) {
            ("crate", _) => self.resolve(&vec![], rest),
            ("super", _) => self.resolve(&module[..module.len() - 1].to_vec(), rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            (_, Some(origin)) if origin[0] != *word => self.resolve(module, origin),
            _ => module.clone(),
        }
    }

    /// Each file with each other one that it uses.
    fn uses(&self) -> BTreeSet<(String, String)> {
        let mut pairs = BTreeSet::new();
        for (name, module) in self.0.iter().filter(|(name, _)| *name != &["main"]) {
            let used = module.mentions.iter().map(|path| self.resolve(name, path));
            pairs.extend(used.filter(|it| it != name).map(|it| (name.join("/"), it.join("/"))));
        }
        pairs
    }

    /// The files outside these folders that have such a word.
    fn outside(&self, folders: &[&str], is_sought: impl Fn(&str) -> bool) -> Vec<String> {
        let has_it = self.0.iter().filter(|(_, it)| it.words.iter().any(|word| is_sought(word)));
        let files = has_it.map(|(name, _)| name.join("/")).collect::<Vec<_>>();
        assert!(!files.is_empty(), "no file has such a word");
        files.into_iter().filter(|it| !folders.iter().any(|own| it.starts_with(own))).collect()
    }

    fn circles(&self) -> Vec<Vec<String>> {
        let uses = self.uses();
        let graph: DiGraphMap<&str, ()> = uses.iter().map(|(a, b)| (&a[..], &b[..])).collect();
        let circles = tarjan_scc(&graph).into_iter().filter(|files| files.len() > 1);
        circles.map(|files| files.into_iter().map(String::from).collect()).collect()
    }

    fn upward_uses(&self, layers: &[String]) -> Vec<(String, String)> {
        let depth = |file: &str| layers.iter().position(|it| file.split('/').next() == Some(it));
        self.uses().into_iter().filter(|(user, used)| depth(used) < depth(user)).collect()
    }
}

/// The folders that the engine page lists, from the top down.
fn layers() -> Vec<String> {
    let page = std::fs::read_to_string(project("docs/engine.md")).unwrap();
    let folder = |line: &str| Some(line.strip_prefix("| `")?.split_once("/` |")?.0.to_owned());
    page.lines().filter_map(folder).collect()
}

#[test]
fn the_map_has_every_folder_and_only_the_entry_points_lie_loose() {
    let found = project("src").read_dir().unwrap();
    let found: BTreeSet<_> =
        found.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    assert_eq!(found, layers().into_iter().chain(["lib.rs".into(), "main.rs".into()]).collect());
}

#[test]
fn each_folder_uses_only_those_below_it() {
    assert_eq!(Source::of_project().upward_uses(&layers()), []);
}

#[test]
fn nothing_that_proves_uses_a_finder() {
    let depth = |folder| layers().iter().position(|it| it == folder).unwrap();
    assert!(depth("find") < depth("prove"));
}

#[test]
fn only_a_prover_raises_a_bound() {
    let source = Source::of_project();
    let raises = |word: &str| ["raise_bound", "raise_symmetric_bound"].contains(&word);
    assert_eq!(source.outside(&["prove/"], raises), ["state/best_so_far"]);
}

/// That it uses only what the library exports is shown by compiling it in `main.rs` here.
#[test]
fn only_the_command_line_uses_clap_prints_or_handles_signals() {
    let source = Source::of_project();
    for name in ["clap", "clap_complete", "indicatif", "signal_hook"] {
        assert_eq!(source.outside(&["cli"], |word| word == name), [""; 0], "{name}");
    }
    let prints = |word: &str| ["print", "println", "eprint", "eprintln"].contains(&word);
    assert_eq!(source.outside(&["cli", "referee/main"], prints), [""; 0]);
}

#[test]
fn the_library_names_a_flag_only_in_the_command_that_a_hunt_stores_with_a_find() {
    let is_flag = |word: &str| match word.trim_start_matches(['"', '`', '(']).as_bytes() {
        [b'-', b'-', first, ..] => first.is_ascii_lowercase(),
        [b'-', letter] => letter.is_ascii_lowercase(),
        _ => false,
    };
    let names_a_flag = |text: &str| text.starts_with('"') && text.split(' ').any(is_flag);
    assert_eq!(
        Source::of_project().outside(&["cli", "referee/main"], names_a_flag),
        ["questions/hunt/leads", "questions/hunt/small_graphs"]
    );
}

#[test]
fn no_files_use_each_other() {
    assert_eq!(Source::of_project().circles(), Vec::<Vec<String>>::new());
}

#[test]
fn these_tests_see_through_reexports_lists_and_macros() {
    let mut source = Source::default();
    source.add("lib.rs", "mod high; mod low;");
    source.add("high/mod.rs", "mod a; pub(crate) use a::{Other, Thing};");
    source.add("high/a.rs", "use crate::{low::{self, Base}, Nothing}; pub struct Thing;");
    source.add("low.rs", "mod tests { use crate::high::Thing; }");
    let layers = ["", "high", "low"].map(String::from);
    assert!(source.circles().is_empty());
    assert_eq!(source.upward_uses(&layers), [("high/a".into(), String::new())]);

    source.add("low.rs", "fn f() { dbg!(crate::high::Thing::new()); }");
    assert_eq!(source.circles().concat().len(), 2);
    assert!(source.upward_uses(&layers).contains(&("low".into(), "high/a".into())));
}

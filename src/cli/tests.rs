use clap::{CommandFactory, Parser};

use super::Cli;

/// The calls of `ringgroom` in a line of shell, as lists of words.
fn calls(line: &str) -> Vec<Vec<String>> {
    let words = shlex::split(&line.replace(';', " ; ").replace("<(", "").replace(')', "")).unwrap();
    let commands = words.split(|word| word.starts_with(['&', '|', ';', '>', '<']));
    let call = |command: &[String]| {
        command.iter().position(|word| word == "ringgroom").map(|start| command[start..].to_vec())
    };
    commands.filter_map(call).collect()
}

fn require_examples(command: &mut clap::Command, path: &[String]) {
    let path = [path, &[command.get_name().to_owned()]].concat();
    let help = command.render_long_help().to_string();
    assert!(help.contains("\nExample"), "{path:?} has no example in its help");
    let after_help = command.get_after_help().unwrap().to_string();
    let lines = after_help.lines().skip_while(|line| !line.starts_with("Example")).skip(1);
    let calls: Vec<_> = lines.flat_map(calls).collect();
    assert!(calls.iter().any(|call| call.starts_with(&path)), "no example runs {path:?}");
    for call in calls {
        if let Err(fault) = Cli::try_parse_from(&call) {
            panic!("the example {call:?} is refused: {fault}");
        }
    }
    let subcommands = command.get_subcommands_mut().filter(|sub| sub.get_name() != "help");
    subcommands.for_each(|subcommand| require_examples(subcommand, &path));
}

#[test]
fn the_help_of_every_command_has_an_example_that_parses() {
    require_examples(&mut Cli::command(), &[]);
}

//! Shell completions.

use crate::common::Sandbox;

#[test]
fn each_shell_learns_the_commands_and_their_flags() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        sandbox.ok(&format!("completions {shell}")).prints("compare").prints("max-adms");
    }
    sandbox.run("completions dos").refused_with("possible values: bash");
}

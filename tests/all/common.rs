//! Running the `ringgroom` binary as a user would, in a folder of its own.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

/// An empty working folder, whose `library` subfolder is the user's library.
pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// A file of the project, by its path from the top.
pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// No test takes nearly this long, even on a crowded machine. After it a test fails instead of hanging.
const PATIENCE: Duration = Duration::from_secs(300);

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// The same, while a process runs that is to bring it about.
#[track_caller]
pub fn wait_for(child: &mut Child, mut condition: impl FnMut() -> bool) {
    wait_until(|| {
        let has_ended = child.try_wait().unwrap().is_some();
        let has_happened = condition();
        assert!(has_happened || !has_ended, "the process ended before it happened");
        has_happened
    });
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn edit_json(&self, name: &str, edit: impl FnOnce(&mut Value)) {
        let mut document = self.read_json(name);
        edit(&mut document);
        self.write(name, document.to_string());
    }

    /// Copies a file, or a folder of files, into the sandbox.
    pub fn copy(&self, from: &Path, name: &str) {
        if from.is_file() {
            return self.write(name, std::fs::read(from).unwrap());
        }
        for file in from.read_dir().unwrap().map(Result::unwrap) {
            self.copy(&file.path(), &format!("{name}/{}", file.file_name().display()));
        }
    }

    /// The command for a line of arguments, which is split as a shell would.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ringgroom"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        command.env("RINGGROOM_LIBRARY", self.path("library"));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> Run {
        self.run(line).exits(0)
    }
}

/// Waits for the process to end, and kills it if it does not.
impl From<Child> for Run {
    fn from(mut child: Child) -> Self {
        fn text(pipe: Option<impl Read>) -> String {
            pipe.map_or(String::new(), |pipe| std::io::read_to_string(pipe).unwrap())
        }
        drop(child.stdin.take());
        let (out, err, began) = (child.stdout.take(), child.stderr.take(), Instant::now());
        let [out, err] = [std::thread::spawn(|| text(out)), std::thread::spawn(|| text(err))];
        while child.try_wait().unwrap().is_none() || !out.is_finished() || !err.is_finished() {
            if began.elapsed() > PATIENCE {
                drop(child.kill());
                panic!("the process never ended");
            }
            std::thread::sleep(Duration::from_micros(300));
        }
        let code = child.wait().unwrap().code().unwrap_or(-1);
        Self { code, out: out.join().unwrap(), err: err.join().unwrap() }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "expected {text:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON in {self:#?}"))
    }

    /// Bad input: exit code 2, no result, and one line that names the cause.
    #[track_caller]
    pub fn refused_with(self, cause: &str) {
        assert!(
            self.err.contains(cause) && self.err.lines().count() == 1,
            "expected {cause:?} in {self:#?}"
        );
        assert_eq!(self.exits(2).out, "");
    }

    /// `verify` says "not valid", and names the fault.
    #[track_caller]
    pub fn invalid_with(self, fault: &str) {
        assert!(self.err.contains(fault), "expected {fault:?} in {self:#?}");
        assert_eq!(self.exits(1).out, "");
    }
}

//! Running schedgen and solvers in a folder of their own.

pub mod browser;
pub mod oracle;
pub mod shop;
pub mod solvers;
pub mod tiny;
pub mod week;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const SCHEDGEN: &str = env!("CARGO_BIN_EXE_schedgen");

pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn project_file(path: &str) -> String {
    fs::read_to_string(project_path(path)).unwrap()
}

/// The names in a folder of the project that end in `ending`, in order.
pub fn project_files(folder: &str, ending: &str) -> Vec<String> {
    let mut names = names_in(&project_path(folder));
    names.retain(|name| name.ends_with(ending));
    assert!(!names.is_empty(), "no {ending} in {folder}");
    names
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, context: &str) {
    assert!((actual - expected).abs() <= 1e-5 * expected.abs(), "got {actual}, expected {expected}\n{context}");
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `plant.sch`.
    pub fn with_plant(text: &str) -> Self {
        let folder = Self::new();
        folder.write("plant.sch", text);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        names_in(self.0.path())
    }

    /// `line` is split as a shell would split it.
    pub fn command(&self, program: &str, line: &str) -> Command {
        let mut command = Command::new(program);
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path()).stdin(Stdio::null());
        for inherited in ["COLUMNS", "NO_COLOR", "MAKEFLAGS", "MAKELEVEL"] {
            command.env_remove(inherited);
        }
        command.env("PATH", solvers::search_path());
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.command(SCHEDGEN, line))
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, Some(0), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Checks the exit status, that standard output has no schedule and that standard error has `message`.
    #[track_caller]
    pub fn fails(self, status: i32, message: &str) -> Self {
        let is_refusal = |answer: Value| matches!(answer["status"].as_str(), Some("infeasible" | "unknown"));
        let is_json_answer = status == 1 && serde_json::from_str(&self.stdout).is_ok_and(is_refusal);
        let stdout = if is_json_answer { "" } else { self.stdout.as_str() };
        assert_eq!((self.status, stdout), (Some(status), ""), "{}", self.stderr);
        self.says(message)
    }

    #[track_caller]
    pub fn says(self, message: &str) -> Self {
        assert!(self.stderr.contains(message), "expected `{message}` in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "expected `{text}` in:\n{}{}", self.stdout, self.stderr);
        self.ok()
    }

    #[track_caller]
    pub fn report(self) -> Report {
        Report(serde_json::from_str(&self.ok().stdout).unwrap())
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let stderr = text(&output.stderr);
        assert!(!stderr.contains("a bug in schedgen"), "{stderr}");
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr }
    }
}

/// A schedule in JSON.
#[derive(Debug, PartialEq)]
pub struct Report(pub Value);

impl Report {
    pub fn makespan(&self) -> f64 {
        self.0["makespan"].as_f64().unwrap()
    }

    pub fn lower_bound(&self) -> f64 {
        self.0["lower_bound"].as_f64().unwrap()
    }

    pub fn status(&self) -> &str {
        self.0["status"].as_str().unwrap()
    }

    pub fn rests_on_solver(&self) -> bool {
        self.0["grounds"] == "solver"
    }

    /// Technology, start and end.
    pub fn runs(&self) -> Vec<(&str, f64, f64)> {
        let runs = self.0["runs"].as_array().unwrap().iter();
        runs.map(|run| {
            (run["technology"].as_str().unwrap(), run["start"].as_f64().unwrap(), run["end"].as_f64().unwrap())
        })
        .collect()
    }
}

/// `text` with a few random pieces cut out, repeated or replaced.
pub fn mangle(text: &str, dice: &mut tiny::Dice) -> String {
    const PIECES: [&str; 16] = [
        "",
        "",
        "\n",
        " ",
        "-",
        "1e308",
        "nan",
        "inf",
        "0",
        "99999999999999999999",
        "é",
        "\"",
        ",",
        "<",
        "*",
        "\u{1b}",
    ];
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..=dice.below(3) {
        let start = dice.below(chars.len() + 1);
        let longest = dice.pick(&[1, 4, 40, 100_000]);
        let end = (start + dice.below(longest + 1)).min(chars.len());
        let piece = if dice.one_in(5) { chars[start..end].repeat(2) } else { dice.pick(&PIECES).chars().collect() };
        chars.splice(start..end, piece);
    }
    chars.into_iter().collect()
}

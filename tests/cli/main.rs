//! The command line, run as a user runs it.

mod batch;
mod explore;
mod outputs;
mod pictures;
mod solve;
mod sweep;
mod tables;
mod view;

use std::{fs, process};

use serde_json::Value;
use tempfile::TempDir;

/// A on the origin, B at `base` along x, and C `left` from A and `right` from B.
const TRIANGLE: &str = r#"title = "Triangle"

[parameters]
base = 5 # along x
left = 3
right = { value = 4, max = 5000 }

[points]
A = [0, 0]
B = [1, 0]
C = [0.4, 0.7] # above the base

[[constraints]]
type = "fixed"
of = ["A"]

[[constraints]]
type = "horizontal"
of = ["A", "B"]

[[constraints]]
name = "AB"
type = "distance"
of = ["A", "B"]
value = "base"

[[constraints]]
name = "AC"
type = "distance"
of = ["A", "C"]
value = "left"

[[constraints]]
name = "BC"
type = "distance"
of = ["B", "C"]
value = "right"
"#;

/// Where C of [`TRIANGLE`] is.
fn apex(base: f64, left: f64, right: f64) -> [f64; 2] {
    let x = (base * base + left * left - right * right) / (2.0 * base);
    [x, (left * left - x * x).sqrt()]
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    approx::assert_abs_diff_eq!(found, expected, epsilon = 1e-9);
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// The numbers under a heading, in CSV that has no quoted cell.
fn column(csv: &str, name: &str) -> Vec<f64> {
    texts(csv, name).iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect()
}

fn texts<'a>(csv: &'a str, name: &str) -> Vec<&'a str> {
    let mut lines = csv.lines().map(|line| line.split(','));
    let index = lines.next().unwrap().position(|cell| cell == name).unwrap();
    lines.map(|mut cells| cells.nth(index).unwrap()).collect()
}

/// A scratch folder that starts with `triangle.toml` in it.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap()).with("triangle.toml", TRIANGLE)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> process::Command {
        let mut command = process::Command::new(env!("CARGO_BIN_EXE_protosolve"));
        command.current_dir(&self.0).args(arguments.split(' '));
        command
    }

    #[track_caller]
    fn run(&self, arguments: &str, code: i32) -> Printed {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        let ended = command.timeout(std::time::Duration::from_secs(120)).assert().code(code);
        let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
        Printed { out: text(&ended.get_output().stdout), err: text(&ended.get_output().stderr) }
    }

    /// Expects bad input: status 2, these words in the message, no data and no new file.
    #[track_caller]
    fn refuses(&self, arguments: &str, words: &[&str]) {
        let before = self.files();
        let printed = self.run(arguments, 2);
        assert_eq!(printed.out, "");
        assert_has(&printed.err, words);
        assert_eq!(self.files(), before);
    }
}

struct Printed {
    out: String,
    err: String,
}

impl Printed {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    fn point(&self, name: &str) -> Vec<f64> {
        serde_json::from_value(self.json()["points"][name].clone()).unwrap()
    }
}

//! A file appears whole or not at all.
#![cfg(unix)]

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::{Folder, assert_has};

const ENDLESS: &str = "sweep triangle.toml --vary base=2:6:1e12 --threads 1 -o";

#[test]
fn a_signal_leaves_the_old_file_and_nothing_else() {
    for signal in [2, 15] {
        let folder = Folder::new().with("out.csv", "old");
        let mut child = folder.command(&format!("{ENDLESS} out.csv")).spawn().unwrap();
        let start = Instant::now();
        while folder.files().len() == 2 && start.elapsed() < Duration::from_secs(60) {
            std::thread::sleep(Duration::from_millis(5));
        }
        let began = folder.files().len() == 3;
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(began);
        assert_eq!(folder.files(), ["out.csv", "triangle.toml"]);
        assert_eq!(folder.read("out.csv"), "old");
    }
}

/// What the program says as it exits 2 under one of `ulimit`'s limits.
fn refusal_under(limit: &str, folder: &Folder, arguments: &str) -> String {
    let script = format!("ulimit {limit}; exec \"$0\" {arguments}");
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_protosolve")]).current_dir(&folder.0);
    String::from_utf8_lossy(&shell.assert().code(2).get_output().stderr).into_owned()
}

#[test]
#[cfg(target_os = "linux")]
fn a_model_too_large_for_the_memory_is_refused() {
    let points: Vec<String> = (0..500_000).map(|k| format!("\"P{k}\": [{k}, 0]")).collect();
    let folder = Folder::new().with("m.json", format!("{{\"points\": {{{}}}}}", points.join(",")));
    let message = refusal_under("-v 200000", &folder, "solve m.json");
    assert_has(&message, &["m.json", "not enough memory to compile"]);
}

#[test]
fn running_out_of_room_leaves_nothing() {
    for name in ["out.csv", "out.npy"] {
        let folder = Folder::new();
        let message = refusal_under("-f 100", &folder, &format!("{ENDLESS} {name}"));
        assert_has(&message, &["cannot write", name]);
        assert_eq!(folder.files(), ["triangle.toml"]);
    }
}

#[test]
fn a_fault_late_in_a_table_leaves_nothing() {
    let folder = Folder::new().with("t.csv", format!("base\n{}\"6\n", "5\n".repeat(100_000)));
    folder.refuses("batch triangle.toml t.csv -o out.csv", &["line 100002"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut command = folder.command(&format!("{ENDLESS} -"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let header = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(header.starts_with("base,status,"));
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), vec![]));
}

#[test]
fn a_closed_pipe_does_not_hide_a_failure() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ended =
        folder.command("solve triangle.toml --set base=10 --json").stdout(writer).output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(1), vec![]));
}

#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    let folder = Folder::new().with("real.csv", "old");
    let [real, link] = ["real.csv", "link.csv"].map(|name| folder.0.path().join(name));
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    folder.run("sweep triangle.toml --vary base=5:6:2 -o link.csv", 0);
    assert!(link.is_symlink());
    assert_eq!(folder.read("real.csv").lines().count(), 3);
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_missing_folder_is_named() {
    Folder::new()
        .refuses("solve triangle.toml -o nowhere/out.dxf", &["cannot write nowhere/out.dxf"]);
}

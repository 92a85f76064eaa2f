//! The server of `view`. The page itself is tested in `tests/test_viewer.py`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::{Folder, TRIANGLE, apex, assert_has, assert_near};

/// The test's own `protosolve view`, which ends with it.
struct Server {
    child: Child,
    host: String,
}

impl Server {
    fn start(folder: &Folder) -> Self {
        let mut command = folder.command("view triangle.toml");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut url = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut url).unwrap();
        let port = url.strip_prefix("http://127.0.0.1:").unwrap().trim_end_matches(['/', '\n']);
        Self { host: format!("127.0.0.1:{port}"), child }
    }

    /// The status and the rest of the response to some bytes.
    fn send(&self, request: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response)
    }

    fn ask(&self, line: &str, body: &str) -> (u16, String) {
        let (host, length) = (&self.host, body.len());
        self.send(&format!(
            "{line} HTTP/1.1\r\nHost: {host}\r\nContent-Length: {length}\r\n\r\n{body}"
        ))
    }

    fn json(&self, line: &str, body: Value) -> Value {
        let (status, response) = self.ask(line, &body.to_string());
        assert_eq!(status, 200, "{response}");
        serde_json::from_str(response.split_once("\r\n\r\n").unwrap().1).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn only_its_own_host_and_origin_are_answered() {
    let folder = Folder::new();
    let server = Server::start(&folder);
    let (own, named) = (&server.host, server.host.replace("127.0.0.1", "localhost"));
    let status = |headers: String| server.send(&format!("GET /model HTTP/1.1\r\n{headers}\r\n")).0;
    assert_eq!(status(format!("Host: {own}\r\nOrigin: http://{own}\r\n")), 200);
    assert_eq!(status(format!("Host: {named}\r\n")), 200);
    for headers in [
        String::new(),
        "Host: 127.0.0.1\r\n".into(),
        format!("Host: {}\r\n", own.replace("127.0.0.1", "localhost.example")),
        format!("Host: {own}\r\nHost: other.example\r\n"),
        format!("Host: {own}\r\nOrigin: http://other.example\r\n"),
        format!("Host: {own}\r\nOrigin: null\r\n"),
    ] {
        assert_eq!(status(headers.clone()), 403, "{headers}");
    }
}

#[test]
fn only_its_own_files_are_served() {
    let folder = Folder::new().with("notes.txt", "private");
    let server = Server::start(&folder);
    assert_has(&server.ask("GET /", "").1, &["200 OK", "default-src 'none'", "main.js"]);
    for path in ["/notes.txt", "/triangle.toml", "/../notes.txt", "/page/main.js"] {
        assert_eq!(server.ask(&format!("GET {path}"), "").0, 404, "{path}");
    }
}

#[test]
fn bad_requests_and_idle_connections_do_not_stop_it() {
    let folder = Folder::new();
    let server = Server::start(&folder);
    let _idle = TcpStream::connect(&server.host).unwrap();
    assert_eq!(server.send("\0nonsense\r\n\r\n").0, 400);
    let huge = format!("Host: {}\r\nContent-Length: 99999999999", server.host);
    assert_eq!(server.send(&format!("POST /scene HTTP/1.1\r\n{huge}\r\n\r\n")).0, 413);
    for (edits, words) in [
        ("7", "cannot read"),
        (r#"{"values": [["bse", 1]]}"#, "did you mean"),
        (r#"{"moves": [[3, [0, 0, 0]]]}"#, "no such point"),
        (r#"{"moves": [[2, [0, 0, 1]]]}"#, "2 coordinates"),
        (r#"{"flips": ["Z"]}"#, "to flip"),
    ] {
        assert_has(&server.ask("POST /scene", &format!("[{edits}, {{}}]")).1, &["400 Bad", words]);
    }
    let scene = server.json("POST /scene", json!([{"values": [["base", 6]]}, {}]));
    let c: Vec<f64> = serde_json::from_value(scene["numbers"][2][1].clone()).unwrap();
    assert_near(&c, &apex(6.0, 3.0, 4.0));
}

#[test]
fn the_download_changes_only_the_edited_numbers_and_never_the_file() {
    let folder = Folder::new();
    let edits = json!([{"values": [["base", 6]], "moves": [[1, [2, 0, 0]]]}]);
    let file = Server::start(&folder).json("POST /download", edits);
    assert_eq!(file["name"], "triangle.toml");
    assert_eq!(file["text"], TRIANGLE.replace("base = 5", "base = 6").replace("[1, 0]", "[3, 0]"));
    assert_eq!(folder.read("triangle.toml"), TRIANGLE);
}

#[test]
fn a_bad_model_or_a_taken_port_is_bad_input() {
    let folder = Folder::new().with("broken.json", "{");
    folder.refuses("view broken.json", &["broken.json"]);
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    folder.refuses(&format!("view triangle.toml --port {port}"), &[&format!("port {port}")]);
}

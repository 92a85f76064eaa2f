//! As much of HTTP/1.1 as one page needs: a request and a response on each connection.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

const MOST_HEAD: usize = 64 << 10;
const MOST_BODY: usize = 4 << 20;
const PATIENCE: Duration = Duration::from_secs(10);

/// The page may load its own files and nothing else, and no other page may load or frame them.
const POLICY: &str = "Content-Security-Policy: default-src 'none'; script-src 'self'; \
    style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-store\r\n\
    Connection: close\r\n";

pub(super) struct Request {
    pub method: String,
    /// Without any query.
    pub path: String,
    pub body: Vec<u8>,
}

pub(super) struct Response {
    status: &'static str,
    kind: &'static str,
    body: String,
}

impl Response {
    pub(super) fn ok(kind: &'static str, body: impl Into<String>) -> Self {
        Self { status: "200 OK", kind, body: body.into() }
    }

    pub(super) fn refusal(status: &'static str, reason: impl Into<String>) -> Self {
        Self { status, kind: "text/plain", body: reason.into() }
    }
}

/// Answers the request on a connection to this port of the loopback address.
pub(super) fn exchange(
    mut stream: TcpStream,
    port: u16,
    answer: impl FnOnce(Request) -> Response,
) -> io::Result<()> {
    let mut input =
        Input { stream: &stream, bytes: Vec::new(), deadline: Instant::now() + PATIENCE };
    let Response { status, kind, body } =
        input.request(port)?.map_or_else(|refusal| refusal, answer);
    stream.set_write_timeout(Some(PATIENCE))?;
    let head = format!("Content-Type: {kind}; charset=utf-8\r\nContent-Length: {}", body.len());
    stream.write_all(format!("HTTP/1.1 {status}\r\n{head}\r\n{POLICY}\r\n{body}").as_bytes())?;
    // Closing on unread input resets the connection, which can lose the response.
    stream.shutdown(Shutdown::Write)?;
    let mut rest =
        Input { stream: &stream, bytes: Vec::new(), deadline: Instant::now() + PATIENCE };
    loop {
        rest.bytes.clear();
        if rest.read_more().is_err() {
            return Ok(());
        }
    }
}

struct Input<'a> {
    stream: &'a TcpStream,
    bytes: Vec<u8>,
    deadline: Instant,
}

impl Input<'_> {
    /// Fails at the end of the input, and past the deadline.
    fn read_more(&mut self) -> io::Result<()> {
        let mut piece = [0; 16 << 10];
        self.stream
            .set_read_timeout(Some(self.deadline.saturating_duration_since(Instant::now())))?;
        match self.stream.read(&mut piece)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => self.bytes.extend(&piece[..count]),
        }
        Ok(())
    }

    fn request(&mut self, port: u16) -> io::Result<Result<Request, Response>> {
        let (mut request, body) = loop {
            self.read_more()?;
            match parse(&self.bytes, port) {
                Ok(Some(head)) => break head,
                Ok(None) => {}
                Err(refusal) => return Ok(Err(refusal)),
            }
        };
        while self.bytes.len() < body.end {
            self.read_more()?;
        }
        request.body = self.bytes[body].to_vec();
        Ok(Ok(request))
    }
}

/// A request and where its body lies, once its head is complete.
fn parse(bytes: &[u8], port: u16) -> Result<Option<(Request, std::ops::Range<usize>)>, Response> {
    let bad = |reason: String| Response::refusal("400 Bad Request", reason);
    let mut headers = [httparse::EMPTY_HEADER; 100];
    let mut head = httparse::Request::new(&mut headers);
    let start = match head.parse(bytes).map_err(|error| bad(error.to_string()))? {
        httparse::Status::Complete(start) => start,
        httparse::Status::Partial if bytes.len() <= MOST_HEAD => return Ok(None),
        httparse::Status::Partial => return Err(bad("the headers are too long".into())),
    };
    let values = |name: &str| -> Vec<String> {
        let named = head.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
        named.map(|header| String::from_utf8_lossy(header.value).to_ascii_lowercase()).collect()
    };
    if !is_own(&values("host"), &values("origin"), port) {
        let reason = format!("this server answers only its own page, http://127.0.0.1:{port}/");
        return Err(Response::refusal("403 Forbidden", reason));
    }
    let length = match &values("content-length")[..] {
        _ if !values("transfer-encoding").is_empty() => None,
        [] => Some(0),
        [length] => length.parse().ok(),
        _ => None,
    };
    let length: usize = length.ok_or_else(|| bad("a body needs one Content-Length".into()))?;
    if length > MOST_BODY {
        return Err(Response::refusal("413 Content Too Large", "the request is too large"));
    }
    let path = head.path.and_then(|target| target.split('?').next()).unwrap_or_default();
    let method = head.method.unwrap_or_default().to_owned();
    Ok(Some((Request { method, path: path.to_owned(), body: Vec::new() }, start..start + length)))
}

/// Another Host is a site whose name was pointed at this computer; another Origin is its script.
fn is_own(hosts: &[String], origins: &[String], port: u16) -> bool {
    let [host] = hosts else { return false };
    let (name, stated) = host.split_once(':').unwrap_or((host, "80"));
    matches!(name, "127.0.0.1" | "localhost")
        && stated == port.to_string()
        && origins.iter().all(|origin| origin.strip_prefix("http://") == Some(host))
}

//! The server behind `protosolve view`. The page holds the user's changes and sends them with each
//! request, so that two tabs never disturb each other. Nothing here writes a file.

mod edits;
mod http;
mod scene;
mod source;

use std::net::TcpListener;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde_json::Value;

use self::edits::Edits;
use self::http::{Request, Response};
use self::source::Source;
use crate::args::ModelArgs;

const MOST_CONNECTIONS: usize = 64;

const ASSETS: [(&str, &str, &str); 8] = [
    ("/", "text/html", include_str!("page/index.html")),
    ("/style.css", "text/css", include_str!("page/style.css")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/main.js", "text/javascript", include_str!("page/main.js")),
    ("/dom.js", "text/javascript", include_str!("page/dom.js")),
    ("/canvas.js", "text/javascript", include_str!("page/canvas.js")),
    ("/sliders.js", "text/javascript", include_str!("page/sliders.js")),
    ("/panels.js", "text/javascript", include_str!("page/panels.js")),
];

pub(crate) struct Viewer<'a> {
    source: Mutex<Source<'a>>,
}

impl<'a> Viewer<'a> {
    pub(crate) fn open(args: &'a ModelArgs) -> Result<Self> {
        Ok(Self { source: Mutex::new(Source::open(args)?) })
    }

    pub(crate) fn serve(&self, listener: &TcpListener, port: u16) -> ! {
        /// Counts a connection for as long as it lives.
        struct Seat<'a>(&'a AtomicUsize);
        impl Drop for Seat<'_> {
            fn drop(&mut self) {
                self.0.fetch_sub(1, Ordering::Relaxed);
            }
        }
        let seats = AtomicUsize::new(0);
        thread::scope(|scope| {
            loop {
                let has_room = seats.load(Ordering::Relaxed) < MOST_CONNECTIONS;
                let Some(Ok((stream, _))) = has_room.then(|| listener.accept()) else {
                    thread::sleep(Duration::from_millis(20));
                    continue;
                };
                seats.fetch_add(1, Ordering::Relaxed);
                let seat = Seat(&seats);
                // A connection that fails concerns nobody but its client.
                let _ = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || {
                    let _seat = seat;
                    http::exchange(stream, port, |request| self.answer(&request))
                });
            }
        })
    }

    fn source(&self) -> MutexGuard<'_, Source<'a>> {
        self.source.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn answer(&self, request: &Request) -> Response {
        let data = match (&*request.method, &*request.path) {
            ("GET", "/model") => Ok(self.source().describe()),
            ("POST", "/scene") => self.scene(&request.body),
            ("POST", "/range") => self.range(&request.body),
            ("POST", "/download") => self.download(&request.body),
            (method, path) => {
                return match ASSETS.iter().find(|asset| method == "GET" && asset.0 == path) {
                    Some(&(_, kind, content)) => Response::ok(kind, content),
                    None => Response::refusal("404 Not Found", "there is no such page"),
                };
            }
        };
        match data {
            Ok(data) => Response::ok("application/json", data.to_string()),
            Err(error) => Response::refusal("400 Bad Request", format!("{error:#}")),
        }
    }

    fn scene(&self, body: &[u8]) -> Result<Value> {
        let (edits, look): (Edits, scene::Look) = read(body)?;
        let plan = self.source().plan(&edits)?;
        scene::scene(&plan, &edits, &look)
    }

    fn range(&self, body: &[u8]) -> Result<Value> {
        let (edits, name): (Edits, String) = read(body)?;
        let model = self.source().model().clone();
        let plan = edits.flip(edits.with_values(edits.with_points(model)?)?.compile()?)?;
        Ok(serde_json::to_value(plan.range(plan.model().lookup(&name)?)?)?)
    }

    fn download(&self, body: &[u8]) -> Result<Value> {
        let (edits,): (Edits,) = read(body)?;
        let plan = self.source().plan(&edits)?;
        edits.file(&plan)
    }
}

fn read<T: DeserializeOwned>(body: &[u8]) -> Result<T> {
    serde_json::from_slice(body).context("cannot read the request")
}

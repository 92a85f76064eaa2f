//! `protosolve view`

use std::net::{Ipv4Addr, TcpListener};
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::args::ModelArgs;
use crate::console::{print_text, say};
use crate::viewer::Viewer;

/// Explore the model in a browser, on a page that only this computer can reach
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// The port to serve on [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        let viewer = Viewer::open(&self.model)?;
        let port = self.port.unwrap_or(0);
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .with_context(|| format!("cannot serve on port {port}"))?;
        let address = listener.local_addr()?;
        print_text(format_args!("http://{address}/"))?;
        say("Open this address in a browser. Ctrl-C stops the server.");
        viewer.serve(&listener, address.port())
    }
}

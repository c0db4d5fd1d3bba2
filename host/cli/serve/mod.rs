//! `sandtree serve`.

mod connections;
mod patience;
mod requests;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::{Arg, Args, ValueHint};
use sandtree::Handler;
use tokio::runtime::{Builder, Runtime};
use tokio::sync::watch;

use self::requests::{Jobs, Requests};
use crate::single_job::SingleJob;
use crate::{messages, os, program, signals, values};

const EXAMPLES: &str = "\
The options of the job apply to each request. A trap is answered with 500, and a timeout with 504.
Ctrl-C and SIGTERM let the requests in progress finish.

Examples:
  sandtree serve --dir site::/site --max-bytes 16MiB --timeout 10s app.wasm
  sandtree serve --shared-job --dir data::/data --save-changes layer.tar app.wasm";

/// Serve HTTP with a wasi:http handler, in a new job for each request
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args(require_one_job))]
#[command(mut_arg("threads", |arg| arg.help("Make the job count as having N threads")))]
pub struct Serve {
    /// A component that exports a wasi:http handler of WASI 0.2 or 0.3
    #[arg(value_name = "APP.wasm", value_hint = ValueHint::FilePath)]
    program: PathBuf,

    /// Where to listen; port 0 picks a free one
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:8080")]
    addr: SocketAddr,

    /// Run all requests as threads of one job, and deliver its results at shutdown
    #[arg(long)]
    shared_job: bool,

    /// The requests that may run at a time; more are answered with 503
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..=4096))]
    max_requests: u32,

    /// How long a client may send nothing or read nothing before it is cut off; 0 for no limit
    #[arg(long, value_name = "DURATION", default_value = "30s", value_parser = values::duration)]
    idle_timeout: Duration,

    #[command(flatten)]
    job: SingleJob,
}

/// Each request's job would write over the last one's files. Only `--diff` can be had of each.
fn require_one_job(arg: Arg) -> Arg {
    let writes_files = arg.get_help_heading() == Some("Results") && arg.get_id() != "diff";
    if writes_files { arg.requires("shared_job") } else { arg }
}

impl Serve {
    pub fn execute(mut self) -> Result<ExitCode> {
        if self.shared_job {
            let threads = self.job.variant.threads.unwrap_or(1);
            self.job.options.max_threads.get_or_insert(self.max_requests.max(threads));
        }
        let (builder, results) = self.job.open()?;
        // A setting that no job can have is told now, and not to every client.
        let job = builder.build()?;
        let handler = Handler::from_bytes(self.program.to_string_lossy(), program::read(&self.program)?)?;
        let (jobs, at_a_time) = if self.shared_job {
            (Jobs::Shared(job.clone()), self.max_requests.min(job.limits().threads))
        } else {
            (Jobs::Fresh { builder: builder.into(), diff: self.job.results.diff }, self.max_requests)
        };

        // Handlers have a runtime of their own, so that however busy they are, clients are heard and refused at once.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let (network, handlers) = (runtime(cores.div_ceil(4))?, runtime(cores)?);
        let requests = Arc::new(Requests::new(handler, jobs, self.job.options, at_a_time, handlers.handle().clone()));
        os::raise_descriptor_limit();
        let listener = network.block_on(async { connections::listen(self.addr) });
        let listener = listener.with_context(|| format!("cannot listen on {}", self.addr))?;
        let (close, closing) = watch::channel(false);
        signals::on_interrupt(move |_| _ = close.send(true));
        messages::note(format_args!("serving http://{}/", listener.local_addr()?));

        let idle = Some(self.idle_timeout).filter(|idle| !idle.is_zero());
        network.block_on(network.spawn(connections::serve(listener, requests.clone(), idle, closing)))?;
        network.block_on(requests.finished());
        if self.shared_job {
            results.deliver(&job, true, || ())?;
        }
        messages::flush();
        Ok(ExitCode::SUCCESS)
    }
}

fn runtime(threads: usize) -> Result<Runtime> {
    Builder::new_multi_thread()
        .worker_threads(threads)
        .enable_all()
        .build()
        .context("cannot start the server's threads")
}

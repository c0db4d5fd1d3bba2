//! Building a program, the filesystem and its files into one component, for any WASI 0.2 runtime.
//!
//! ```
//! use sandtree::compose::Composer;
//! use sandtree::{Image, Job, Profile, Program};
//!
//! let mut job = Job::builder();
//! job.profile(Profile::IbmI).image(&Image::directory("wit")?, "/home/wit");
//! let program = std::fs::read("../examples/five-calls.wasm")?;
//! let composed = Composer::new(&job).env("LANG", "C").compose("five-calls", program)?;
//!
//! // It brings its own filesystem, so it needs none of the job that runs it here.
//! let finished = Job::builder().bare(true).build()?.thread().output(&Program::from_bytes("composed", composed)?)?;
//! assert!(finished.stdout.starts_with(b"readlink  /home/memo      /QDLS/MEMO.TXT"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapter;
mod bundle;
mod graph;
mod layer;
mod module;

sandtree_shared::bundle_format!();

use wasmparser::Parser;

use self::bundle::Bundle;
use self::format::Header;
use crate::run::require_supported_wasi;
use crate::wit::{embedder_types, timestamp, types};
use crate::{Error, Job, JobBuilder, Limits, Result};

const BYTES_MAX: u64 = 3 << 30;

/// Describes what to build in with a program.
#[derive(Clone, Debug)]
pub struct Composer {
    job: JobBuilder,
    env: Vec<(String, String)>,
    trace: bool,
}

impl Composer {
    /// Each instance of the component will be a job as `job` describes it, with one thread.
    pub fn new(job: &JobBuilder) -> Self {
        Self { job: job.clone(), env: Vec::new(), trace: false }
    }

    /// Builds in an environment variable. It hides one of the same name that the runtime gives.
    pub fn env(&mut self, name: impl Into<String>, value: impl Into<String>) -> &mut Self {
        let variable = (name.into(), value.into());
        self.env.retain(|(name, _)| *name != variable.0);
        self.env.push(variable);
        self
    }

    /// Makes the component print a line per call on standard error.
    pub fn trace(&mut self, trace: bool) -> &mut Self {
        self.trace = trace;
        self
    }

    /// Makes the component, from a WASI 0.1 command or any WASI 0.2 component, such as a `wasi:http` handler.
    /// `name` is for messages.
    ///
    /// The job's `max_memory`, `max_resident`, `timeout` and `trace` need a host, and so are an [`Error::Setting`].
    /// A program that is already composed is an [`Error::Compose`].
    pub fn compose(&self, name: impl Into<String>, program: impl Into<Vec<u8>>) -> Result<Vec<u8>> {
        let job = &self.job;
        let hosted = [
            ("max_memory", job.max_memory.is_some()),
            ("timeout", job.timeout.flatten().is_some()),
            ("max_resident", job.max_resident.is_some()),
            ("trace", job.tracer.is_some()),
        ];
        if let Some((setting, _)) = hosted.iter().find(|(_, is_set)| *is_set) {
            return Err(Error::Setting(format!("a job's `{setting}` cannot be built into a component")));
        }
        // What a job refuses here, the component would refuse each time that it started.
        let trial = job.build()?;
        if trial.limits().bytes > BYTES_MAX {
            return Err(Error::Setting("a component keeps its files in memory, so it can add at most 3 GiB".into()));
        }
        let (program, bundle) = (program.into(), |is_handler| self.bundle(&trial, is_handler));
        let composed = if Parser::is_core_wasm(&program) && !adapter::has_wit(&program) {
            graph::plug_module(&program, || bundle(false))
        } else {
            component(program).and_then(|program| graph::plug(program, bundle))
        };
        composed.map_err(failure(name.into()))
    }

    fn bundle(&self, trial: &Job, is_handler: bool) -> wasmtime::Result<Vec<u8>> {
        let Limits { bytes, inodes, open, threads, .. } = trial.limits();
        let (job, mut bundle) = (&self.job, Bundle::new());
        let layers = job.layers().map(|layer| {
            let traits = layer.traits & !embedder_types::ImageTraits::LIVE;
            Ok((layer.path.clone(), bundle.add_layer(layer)?, traits.as_array()[0] as u8))
        });
        let layers = layers.collect::<wasmtime::Result<_>>()?;
        let fault = |fault: &crate::Fault| format::Fault {
            call: fault.call.clone(),
            glob: fault.glob.clone(),
            errno: fault.errno.name().into(),
            nth: fault.nth,
        };
        bundle.finish(|index| Header {
            index,
            profile: job.profile.into(),
            bare: job.bare,
            clock: job.clock.map(timestamp),
            limits: embedder_types::Limits { bytes, inodes, open, threads },
            mounts: job.mounts.clone(),
            layers,
            read_only: job.read_only.clone(),
            cwd: trial.initial_directory().map(Vec::from),
            preopens: job.preopens.clone(),
            user: job.user,
            threads: job.threads,
            ccsid: job.ccsid,
            default_ccsid: job.default_ccsid,
            locale: job.locale.clone(),
            cached_readdir: job.cached_readdir,
            faults: job.faults.iter().map(fault).collect(),
            trace: self.trace,
            env: self.env.clone(),
            is_handler,
        })
    }
}

/// Makes a WASI 0.2 component of a WASI 0.1 command, with wasmtime's stock adapter. [`Composer::compose`]
/// needs none, and gives a module more exact answers. A component is returned as it is. `name` is for messages.
pub fn adapt(name: impl Into<String>, program: impl Into<Vec<u8>>) -> Result<Vec<u8>> {
    component(program.into()).map_err(failure(name.into()))
}

fn component(program: Vec<u8>) -> wasmtime::Result<Vec<u8>> {
    if Parser::is_core_wasm(&program) {
        return adapter::adapt(&program);
    }
    wasmtime::ensure!(Parser::is_component(&program), "it is not a WebAssembly binary");
    require_supported_wasi(&program).map(|()| program)
}

fn failure(name: String) -> impl FnOnce(wasmtime::Error) -> Error {
    // `{error:#}` would leave out the causes of an error that is not wasmtime's own.
    move |error| Error::Compose { name, reason: error.chain().map(ToString::to_string).collect::<Vec<_>>().join(": ") }
}

//! The options that describe a job, which every command takes.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use clap::Args;
use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use sandtree::{Error, Fault, Job, JobBuilder, Profile, ThreadBuilder};

use crate::archives::ImageLimits;
use crate::layers::Layers;
use crate::{messages, values};

/// The most that `--threads` takes.
pub const THREADS_MAX: u32 = 4096;

/// `--profile` and `--threads`, for the commands that take one of each.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "The job")]
pub struct Variant {
    /// The system to behave as: its error numbers, path limits and starting tree
    #[arg(long, default_value_t, value_parser = profile_parser())]
    pub profile: Profile,

    /// Give the job N threads from start to end. `run` starts the program in each, with SANDTREE_THREAD set to 0, 1, …
    #[arg(long, value_name = "N", value_parser = threads_parser())]
    pub threads: Option<u32>,
}

pub fn profile_parser() -> impl TypedValueParser<Value = Profile> {
    PossibleValuesParser::new(Profile::ALL.iter().map(|profile| profile.name())).try_map(|name| name.parse())
}

pub fn threads_parser() -> impl TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=i64::from(THREADS_MAX))
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "The job")]
pub struct JobOptions {
    /// Set a variable, or pass the host's on
    #[arg(long, value_name = "NAME[=VALUE]", value_parser = OsStringValueParser::new().try_map(values::variable))]
    pub env: Vec<(OsString, Option<OsString>)>,

    /// The program's first argument [default: its path, as given]
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub argv0: Option<OsString>,

    /// The user and group of the calls; GID defaults to UID [default: 0:0, which passes every check]
    #[arg(long, value_name = "UID[:GID]", value_parser = values::user)]
    pub user: Option<(u32, u32)>,

    /// Fix the filesystem's clock, in seconds since 1970, and seed all randomness with it
    #[arg(long, value_name = "SECONDS", value_parser = values::clock)]
    pub clock: Option<SystemTime>,

    /// The character set of paths outside WASI; 65535 means the default CCSID [default: 1208, UTF-8]
    #[arg(long, value_name = "N")]
    pub ccsid: Option<u16>,

    /// What CCSID 65535 stands for [default: 37]
    #[arg(long, value_name = "N")]
    pub default_ccsid: Option<u16>,

    /// The country and language that new entries keep [default: US:ENU]
    #[arg(long, value_name = "COUNTRY:LANGUAGE", value_parser = values::locale)]
    pub locale: Option<(String, String)>,

    /// Under ibm-i, have readdir_r give cached entries: removed names may still come, and new ones do not
    #[arg(long)]
    pub cached_readdir: bool,

    /// Fail a call (*: any) on matching paths, always or only the NTH time
    #[arg(long, value_name = "CALL:GLOB:ERRNO[:NTH]")]
    pub fault: Vec<Fault>,

    /// Print a line per call on standard error
    #[arg(long)]
    pub trace: bool,

    #[command(flatten)]
    pub layers: Layers,

    /// Go on from a layer that --save-changes wrote over the same files. Its changes count as this job's
    #[arg(long, value_name = "LAYER", value_hint = clap::ValueHint::FilePath, help_heading = "Files")]
    pub changes: Option<PathBuf>,

    /// The working directory. A module gets it as PWD, which C, Rust and Zig ignore: for those add --preopen .
    #[arg(long, value_name = "GUEST", help_heading = "Files")]
    pub cwd: Option<String>,

    /// Hand the program this directory instead of /. Repeated, they are descriptors 3, 4, …
    #[arg(long, value_name = "GUEST", help_heading = "Files")]
    pub preopen: Vec<String>,

    /// Make changes at or below GUEST fail with EROFS
    #[arg(long, value_name = "GUEST", help_heading = "Files")]
    pub read_only: Vec<String>,

    /// Mount a filesystem of that kind, such as nfs or qdls, creating GUEST
    #[arg(long, value_name = "GUEST::KIND", value_parser = values::mount, help_heading = "Files")]
    pub mount: Vec<(String, String)>,

    /// Leave out /dev and /tmp
    #[arg(long, help_heading = "Files")]
    pub bare: bool,

    /// What the job may add to the tree [default: 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Limits")]
    pub max_bytes: Option<u64>,

    /// How much of that stays in memory; the rest goes to a nameless file in TMPDIR [default: 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Limits")]
    pub max_resident: Option<u64>,

    /// The files, directories, links, pipes and sockets that it may add [default: 1000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_inodes: Option<u32>,

    /// The descriptors that it may hold open, 0 to 2 included [default: 1024]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_open: Option<u32>,

    /// The threads that it may have at a time [default: 64]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_threads: Option<u32>,

    /// The memory of each thread [default: 2GiB]
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Limits")]
    pub max_memory: Option<u64>,

    /// How long each thread may take; 0 for no limit [default: 1h]
    #[arg(long, value_name = "DURATION", value_parser = values::duration, help_heading = "Limits")]
    pub timeout: Option<Duration>,

    #[command(flatten)]
    pub image_limits: ImageLimits,
}

impl JobOptions {
    /// Opens the images, and describes the job.
    pub fn builder(&self, variant: &Variant) -> Result<JobBuilder> {
        let mut builder = Job::builder();
        builder.profile(variant.profile);
        if let Some(count) = variant.threads {
            if let Some(max) = self.max_threads.filter(|&max| max < count) {
                return Err(Error::Setting(format!("--threads {count} is more than --max-threads {max} allows")).into());
            }
            builder.threads(count);
        }
        self.apply(&mut builder)?;
        Ok(builder)
    }

    /// Adds the options that were given to what `builder` has.
    pub fn apply(&self, builder: &mut JobBuilder) -> Result<()> {
        for layer in &self.layers.0 {
            builder.image(&layer.open(&self.image_limits)?, layer.top());
        }
        if let Some(layer) = &self.changes {
            builder.changes(&self.image_limits.open(layer)?);
        }
        builder.on_warning(messages::warning);
        self.cwd.as_ref().map(|path| builder.cwd(path));
        self.preopen.iter().for_each(|path| _ = builder.preopen(path));
        self.mount.iter().for_each(|(path, kind)| _ = builder.mount(path, kind));
        self.read_only.iter().for_each(|path| _ = builder.read_only(path));
        self.fault.iter().for_each(|fault| _ = builder.fault(fault.clone()));
        self.bare.then(|| builder.bare(true));
        self.cached_readdir.then(|| builder.cached_readdir(true));
        self.trace.then(|| builder.trace(|event| messages::line(event)));
        self.user.map(|(uid, gid)| builder.user(uid, gid));
        self.clock.map(|time| builder.clock(time));
        self.ccsid.map(|ccsid| builder.ccsid(ccsid));
        self.default_ccsid.map(|ccsid| builder.default_ccsid(ccsid));
        self.locale.as_ref().map(|(country, language)| builder.locale(country, language));
        self.max_bytes.map(|bytes| builder.max_bytes(bytes));
        self.max_resident.map(|bytes| builder.max_resident(bytes));
        self.max_inodes.map(|count| builder.max_inodes(count));
        self.max_open.map(|count| builder.max_open(count));
        self.max_threads.map(|count| builder.max_threads(count));
        self.max_memory.map(|bytes| builder.max_memory(bytes));
        self.timeout.map(|timeout| builder.timeout((!timeout.is_zero()).then_some(timeout)));
        Ok(())
    }

    /// The variables of `--env`. One that the host does not have is left out, as by wasmtime.
    pub fn variables(&self) -> impl Iterator<Item = (&OsStr, OsString)> {
        self.env.iter().filter_map(|(name, value)| Some((&**name, value.clone().or_else(|| std::env::var_os(name))?)))
    }

    /// Describes a thread of the program at `path`, but for its streams and its further arguments.
    pub fn thread(&self, job: &Job, path: &OsStr) -> ThreadBuilder {
        let mut thread = job.thread();
        thread.args_os([self.argv0.as_deref().unwrap_or(path)]);
        self.variables().for_each(|(name, value)| _ = thread.env_os(name, value));
        thread
    }
}

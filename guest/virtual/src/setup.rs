//! Making the job that the bundle describes.

use sandtree_guest::embedder_types::{
    ImageTraits, Origin, Refusal, StandardStream, StreamAction, StreamStatus, TraceEvent,
};
use sandtree_guest::types::{Errno, Timestamp};
use sandtree_guest::{Job, Platform};

use crate::bindings::wasi::clocks::wall_clock;
use crate::bindings::wasi::random::random::{get_random_bytes, get_random_u64};
use crate::bundle::{self, Bundle};
use crate::format::Header;
use crate::{abort, convert, stdio};

struct Runtime;

impl Platform for Runtime {
    fn now(&self) -> Timestamp {
        convert::timestamp(wall_clock::now())
    }

    fn trace(&self, event: TraceEvent) {
        stdio::report(&format!("[thread 0] {}", event.line));
    }

    fn entropy(&self) -> [u8; 32] {
        get_random_bytes(32).try_into().unwrap_or_else(|_| abort("the runtime gave too few random bytes"))
    }

    fn warn(&self, message: &str) {
        stdio::report(&format!("sandtree: warning: {message}"));
    }

    fn describe_stream(&self, which: StandardStream) -> Option<StreamStatus> {
        stdio::describe(which)
    }

    /// It is a terminal, which cannot be resized or synced.
    fn act_on_stream(&self, _which: StandardStream, action: StreamAction) -> Result<u64, Errno> {
        Err(if matches!(action, StreamAction::Seek(_)) { Errno::Espipe } else { Errno::Einval })
    }
}

/// `compose` has made a job with the same settings, so none is refused here.
pub fn start() -> Job {
    let header = bundle::header();
    let origin =
        Origin { profile: header.profile, bare: header.bare, clock: header.clock, hash_seed: get_random_u64() };
    let mut job = Job::new(origin, Box::new(Runtime), Box::new(Bundle::new(&header)));
    configure(&mut job, header).unwrap_or_else(|refusal| abort(&refusal.message));
    job.begin_thread(&[]).unwrap_or_else(|_| abort("the job takes no thread"));
    job
}

fn configure(job: &mut Job, header: Header) -> Result<(), Refusal> {
    job.set_limits(header.limits)?;
    header.mounts.iter().try_for_each(|(path, kind)| job.mount(path, kind))?;
    for (image, (path, root, traits)) in (0..).zip(header.layers) {
        job.attach(&path, image, root.into(), ImageTraits::from_bits_truncate(traits))?;
    }
    header.read_only.iter().try_for_each(|path| job.protect(path))?;
    header.cwd.map(|path| job.set_cwd(&path)).transpose()?;
    header.preopens.iter().try_for_each(|path| job.add_preopen(path))?;
    job.set_user(header.user.0, header.user.1, Vec::new());
    header.threads.map_or(Ok(()), |count| job.set_threads(count))?;
    header.default_ccsid.map_or(Ok(()), |ccsid| job.set_default_ccsid(ccsid))?;
    header.ccsid.map_or(Ok(()), |ccsid| job.set_ccsid(ccsid))?;
    header.locale.map_or(Ok(()), |(country, language)| job.set_locale(&country, &language))?;
    for fault in header.faults {
        job.add_fault(&fault.call, fault.glob.as_bytes(), &fault.errno, fault.nth)?;
    }
    job.set_cached_readdir(header.cached_readdir);
    job.set_trace(header.trace);
    Ok(())
}

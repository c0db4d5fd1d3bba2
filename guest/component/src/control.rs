//! The `control` interface.

use sandtree_guest::embedder_types::{
    Catalog, Change, Durability, Effect, ImageTraits, Limits, Node, Origin, Refusal, Scope, Usage,
};
use sandtree_guest::types::{OpenFlags, Timestamp};
use sandtree_guest::{Job, Result, with_job};

use crate::STATE;
use crate::bindings::exports::sandtree::fs::control::Guest;
use crate::bindings::sandtree::fs::platform::emit;
use crate::imports::Imports;
use crate::{Filesystem, job};

impl Guest for Filesystem {
    fn start(origin: Origin) {
        STATE.set(Some((Job::new(origin, Box::new(Imports), Box::new(Imports)), Default::default())));
    }

    fn get_catalog() -> Catalog {
        sandtree_guest::catalog()
    }

    with_job! { |job|
        mount(path: Vec<u8>, kind: String) -> Result<(), Refusal> = job.mount(&path, &kind);
        attach(path: Vec<u8>, image: u32, root: Node, traits: ImageTraits) -> Result<Vec<u8>, Refusal> =
            job.attach(&path, image, root, traits);
        protect(path: Vec<u8>) -> Result<(), Refusal> = job.protect(&path);
        get_limits() -> Limits = job.limits();
        set_limits(limits: Limits) -> Result<(), Refusal> = job.set_limits(limits);
        set_resident(bytes: u64) -> Result<(), Refusal> = job.set_resident(bytes);
        set_cwd(path: Vec<u8>) -> Result<Vec<u8>, Refusal> = job.set_cwd(&path);
        add_preopen(path: Vec<u8>) -> Result<(), Refusal> = job.add_preopen(&path);
        set_user(uid: u32, gid: u32, groups: Vec<u32>) = job.set_user(uid, gid, groups);
        set_ccsid(ccsid: u16) -> Result<(), Refusal> = job.set_ccsid(ccsid);
        set_default_ccsid(ccsid: u16) -> Result<(), Refusal> = job.set_default_ccsid(ccsid);
        set_locale(country: String, language: String) -> Result<(), Refusal> = job.set_locale(&country, &language);
        set_clock(clock: Option<Timestamp>) = job.set_clock(clock);
        set_threads(count: u32) -> Result<(), Refusal> = job.set_threads(count);
        begin_thread(streams: Vec<OpenFlags>) -> Result<()> = job.begin_thread(&streams);
        preopen(path: Vec<u8>, name: Vec<u8>) -> Result<u32> = job.preopen(&path, &name);
        end_thread() = job.end_thread();
        add_fault(call: String, glob: Vec<u8>, errno: String, nth: Option<u32>) -> Result<(), Refusal> =
            job.add_fault(&call, &glob, &errno, nth);
        clear_faults() = job.clear_faults();
        set_cached_readdir(on: bool) = job.set_cached_readdir(on);
        set_trace(on: bool) = job.set_trace(on);
        lock(path: Vec<u8>, start: u64, length: u64) -> Result<(), Refusal> = job.lock(&path, start, length);
        unlock(path: Vec<u8>) -> Result<(), Refusal> = job.unlock(&path);
        get_usage() -> Usage = job.usage();
        changes() -> Result<Vec<Change>, Refusal> = job.changes();
        save(scope: Scope) -> Result<(), Refusal> = job.save(scope, &mut emit);
        rebase() -> Result<(), Refusal> = job.rebase();
        start_recording(durability: Durability) = job.start_recording(durability);
        end_recording() -> Result<(Vec<u8>, Vec<Effect>), Refusal> = job.end_recording();
        replay(recorded: Vec<u8>) -> Result<(), Refusal> = job.replay(&recorded);
        verify() -> Result<(), Refusal> = job.verify();
    }
}

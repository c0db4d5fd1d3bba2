//! The `control` interface.

use sandtree_guest::embedder_types::{Catalog, Change, Limits, Node, Origin, Refusal, Scope, Terminals, Usage};
use sandtree_guest::types::Timestamp;
use sandtree_guest::{Job, Result};

use crate::STATE;
use crate::bindings::exports::sandtree::fs::control::Guest;
use crate::bindings::sandtree::fs::platform::emit;
use crate::imports::Imports;
use crate::{Filesystem, job};

impl Guest for Filesystem {
    fn start(origin: Origin) {
        STATE.set(Some((Job::new(origin, Box::new(Imports), Box::new(Imports)), Default::default())));
    }

    fn mount(path: Vec<u8>, kind: String) -> Result<(), Refusal> {
        job(|job| job.mount(&path, &kind))
    }

    fn attach(path: Vec<u8>, image: u32, root: Node) -> Result<(), Refusal> {
        job(|job| job.attach(&path, image, root))
    }

    fn protect(path: Vec<u8>) -> Result<(), Refusal> {
        job(|job| job.protect(&path))
    }

    fn get_limits() -> Limits {
        job(|job| job.limits())
    }

    fn set_limits(limits: Limits) -> Result<(), Refusal> {
        job(|job| job.set_limits(limits))
    }

    fn set_user(uid: u32, gid: u32, groups: Vec<u32>) {
        job(|job| job.set_user(uid, gid, groups));
    }

    fn set_ccsid(ccsid: u16) -> Result<(), Refusal> {
        job(|job| job.set_ccsid(ccsid))
    }

    fn set_default_ccsid(ccsid: u16) -> Result<(), Refusal> {
        job(|job| job.set_default_ccsid(ccsid))
    }

    fn set_locale(country: String, language: String) -> Result<(), Refusal> {
        job(|job| job.set_locale(&country, &language))
    }

    fn set_clock(clock: Option<Timestamp>) {
        job(|job| job.set_clock(clock));
    }

    fn set_threads(count: u32) -> Result<(), Refusal> {
        job(|job| job.set_threads(count))
    }

    fn begin_thread(terminals: Terminals) -> Result<()> {
        job(|job| job.begin_thread(terminals))
    }

    fn preopen(path: Vec<u8>, name: Vec<u8>) -> Result<u32> {
        job(|job| job.preopen(&path, &name))
    }

    fn end_thread() {
        job(Job::end_thread);
    }

    fn add_fault(call: String, glob: Vec<u8>, errno: String, nth: Option<u32>) -> Result<(), Refusal> {
        job(|job| job.add_fault(&call, &glob, &errno, nth))
    }

    fn clear_faults() {
        job(Job::clear_faults);
    }

    fn set_cached_readdir(on: bool) {
        job(|job| job.set_cached_readdir(on));
    }

    fn set_trace(on: bool) {
        job(|job| job.set_trace(on));
    }

    fn lock(path: Vec<u8>, start: u64, length: u64) -> Result<(), Refusal> {
        job(|job| job.lock(&path, start, length))
    }

    fn unlock(path: Vec<u8>) -> Result<(), Refusal> {
        job(|job| job.unlock(&path))
    }

    fn get_usage() -> Usage {
        job(|job| job.usage())
    }

    fn changes() -> Result<Vec<Change>, Refusal> {
        job(Job::changes)
    }

    fn save(scope: Scope) -> Result<(), Refusal> {
        job(|job| job.save(scope, &mut emit))
    }

    fn verify() -> Result<(), Refusal> {
        job(|job| job.verify())
    }

    fn get_catalog() -> Catalog {
        sandtree_guest::catalog()
    }
}

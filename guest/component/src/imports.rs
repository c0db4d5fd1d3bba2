//! The library's view of the host, through the component's imports.

use sandtree_guest::embedder_types::{
    ImageEntry, Interest, Node, Readiness, Span, StandardStream, StreamAction, StreamStatus, TraceEvent,
};
use sandtree_guest::types::{Errno, Timestamp};
use sandtree_guest::{Host, Images, Platform, Result, Source};

use crate::bindings::sandtree::fs::{images, memory, platform, process};
use crate::heap;

pub struct Imports;

impl Platform for Imports {
    fn now(&self) -> Timestamp {
        platform::now()
    }

    fn trace(&self, event: TraceEvent) {
        platform::trace(&event);
    }

    fn entropy(&self) -> [u8; 32] {
        platform::entropy().first_chunk().copied().expect("the host gives 32 bytes")
    }

    fn warn(&self, message: &str) {
        platform::warn(message);
    }

    fn monotonic(&self) -> u64 {
        process::monotonic()
    }

    fn describe_stream(&self, which: StandardStream) -> Option<StreamStatus> {
        process::describe_stream(which)
    }

    fn act_on_stream(&self, which: StandardStream, action: StreamAction) -> Result<u64> {
        process::act_on_stream(which, action)
    }
}

impl Images for Imports {
    fn lookup(&self, directory: Source, name: &[u8]) -> Result<Option<Node>> {
        images::lookup(directory.image, directory.node, name)
    }

    fn entries(&self, directory: Source) -> Result<Vec<ImageEntry>> {
        images::entries(directory.image, directory.node)
    }

    fn read(&self, file: Source, offset: u64, length: u32) -> Result<Vec<u8>> {
        images::read(file.image, file.node, offset, length)
    }

    fn next_data(&self, file: Source, offset: u64) -> Result<Option<(u64, u64)>> {
        images::next_data(file.image, file.node, offset)
    }

    fn claim(&self, node: Source) {
        images::claim(node.image, node.node);
    }

    fn keep(&self, file: Source) {
        images::keep(file.image, file.node);
    }

    fn spill(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        images::spill(offset, bytes)
    }
}

impl Host for Imports {
    fn contains(&self, span: Span) -> bool {
        memory::contains(span.address, span.length)
    }

    #[expect(unsafe_code, reason = "the host fills the buffer")]
    fn load(&self, span: Span) -> Result<Vec<u8>> {
        let mut bytes = Vec::<u8>::with_capacity(span.length as usize);
        heap::keep_ahead(&bytes);
        if !memory::load_into(span.address, span.length, bytes.as_mut_ptr().expose_provenance() as u32) {
            return memory::load(span.address, span.length).ok_or(Errno::Efault);
        }
        // SAFETY: the host has written that many bytes there.
        unsafe { bytes.set_len(span.length as usize) };
        Ok(bytes)
    }

    fn store(&self, address: u32, bytes: &[u8]) -> Result<()> {
        if memory::store(address, bytes) { Ok(()) } else { Err(Errno::Efault) }
    }

    fn store_from(&self, file: Source, offset: u64, into: Span) -> Result<()> {
        images::read_into(file.image, file.node, offset, into)
    }

    fn thread(&self) -> u32 {
        process::thread()
    }

    fn arguments(&self) -> Vec<Vec<u8>> {
        process::args()
    }

    fn variables(&self) -> Vec<Vec<u8>> {
        process::variables()
    }

    fn read_clock(&self, monotonic: bool) -> u64 {
        if monotonic { process::monotonic() } else { platform::now().try_into().unwrap_or(0) }
    }

    fn resolution(&self, monotonic: bool) -> u32 {
        process::resolution(monotonic)
    }

    fn poll_stream(&self, which: StandardStream, interest: Interest) -> Readiness {
        process::poll_stream(which, interest)
    }
}

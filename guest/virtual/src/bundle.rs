//! The images of the bundle, read on demand.

use std::cell::RefCell;
use std::collections::BTreeMap;

use sandtree_guest::embedder_types::{ImageEntry, Node};
use sandtree_guest::{Images, Result, Source};
use serde::de::DeserializeOwned;

use crate::abort;
use crate::bindings::read_bundle;
use crate::format::{Directory, Header, Record, Run, Span};

pub fn header() -> Header {
    decode(span(0))
}

/// The span that is written at `offset`.
fn span(offset: u32) -> Span {
    decode(Span { start: offset, length: Span::SIZE })
}

fn decode<T: DeserializeOwned>(span: Span) -> T {
    postcard::from_bytes(&read_bundle(span.start, span.length)).unwrap_or_else(|_| abort("the bundle is damaged"))
}

/// Each directory's names and each file's runs are decoded when they are first needed, and then kept.
#[derive(Default)]
pub struct Bundle {
    index: u32,
    directories: RefCell<BTreeMap<u64, BTreeMap<Vec<u8>, Record>>>,
    files: RefCell<BTreeMap<u64, Vec<Run>>>,
}

impl Bundle {
    pub fn new(header: &Header) -> Self {
        Self { index: header.index, ..Self::default() }
    }

    fn contents<T: DeserializeOwned>(&self, source: Source) -> T {
        decode(span(self.index + source.node as u32 * Span::SIZE))
    }

    /// Uses a file's runs that end after `offset`.
    fn with_runs<T>(&self, file: Source, offset: u64, action: impl FnOnce(&[Run]) -> T) -> T {
        let mut files = self.files.borrow_mut();
        let runs = files.entry(file.node).or_insert_with(|| self.contents(file));
        action(&runs[runs.partition_point(|run| end(run) <= offset)..])
    }
}

fn end(run: &Run) -> u64 {
    run.offset + u64::from(run.data.length)
}

impl Images for Bundle {
    fn lookup(&self, directory: Source, name: &[u8]) -> Result<Option<Node>> {
        let mut directories = self.directories.borrow_mut();
        let names = directories
            .entry(directory.node)
            .or_insert_with(|| self.contents::<Directory>(directory).into_iter().collect());
        Ok(names.get(name).cloned().map(Node::from))
    }

    fn entries(&self, directory: Source) -> Result<Vec<ImageEntry>> {
        // The job keeps what it lists, so these names need not be kept twice.
        self.directories.borrow_mut().remove(&directory.node);
        let entries = self.contents::<Directory>(directory).into_iter();
        Ok(entries.map(|(name, record)| ImageEntry { name, node: record.into() }).collect())
    }

    fn read(&self, file: Source, offset: u64, length: u32) -> Result<Vec<u8>> {
        let (stop, mut bytes) = (offset + u64::from(length), Vec::new());
        self.with_runs(file, offset, |runs| {
            for run in runs.iter().take_while(|run| run.offset < stop) {
                let (from, to) = (run.offset.max(offset), end(run).min(stop));
                let data = read_bundle(run.data.start + (from - run.offset) as u32, (to - from) as u32);
                if from == offset {
                    bytes = data;
                } else {
                    bytes.resize((from - offset) as usize, 0);
                    bytes.extend(data);
                }
            }
        });
        bytes.resize(length as usize, 0);
        Ok(bytes)
    }

    fn next_data(&self, file: Source, offset: u64) -> Result<Option<(u64, u64)>> {
        Ok(self.with_runs(file, offset, |runs| runs.first().map(|run| (run.offset, end(run)))))
    }
}

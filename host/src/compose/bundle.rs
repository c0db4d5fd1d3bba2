//! Writing the bundle, and the component that holds it.

use std::collections::{HashMap, VecDeque};
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use serde::Serialize;
use wasm_encoder::{
    CanonicalOption, CodeSection, ComponentBuilder, ComponentExportKind, ComponentValType, ConstExpr, DataSection,
    ExportKind, ExportSection, Function, FunctionSection, MemArg, MemorySection, MemoryType, Module, PrimitiveValType,
    TypeSection, ValType,
};
use wasmtime::error::Context;
use wasmtime::{Result, ensure};

use super::format::{Directory, Header, Record, Run, Span};
use crate::image::{ImageSource, Layer, Node, NodeKind};
use crate::{Escaped, wit};

/// The most that an image is asked for at a time.
const READ_MAX: usize = 1 << 20;

/// The name of the function that reads the bundle, as `guest/virtual/world.wit` imports it.
pub const READ_BUNDLE: &str = "read-bundle";

/// Runtimes take no module over 1 GiB.
const BUNDLE_MAX: u64 = 1000 << 20;

pub struct Bundle<'i> {
    bytes: Vec<u8>,
    /// By `id`.
    index: Vec<Span>,
    /// By source, and its own `id`. So hard links share their data, as does an image that shows twice.
    ids: HashMap<(*const (), u64, Discriminant<NodeKind>), usize>,
    /// Nodes whose contents are still to be written, with their new `id`s and their paths.
    pending: VecDeque<(&'i dyn ImageSource, Node, usize, Vec<u8>)>,
}

impl<'i> Bundle<'i> {
    pub fn new() -> Self {
        Self { bytes: vec![0; Span::SIZE as usize], index: Vec::new(), ids: HashMap::new(), pending: VecDeque::new() }
    }

    /// Writes all of a layer, and returns its root.
    pub fn add_layer(&mut self, layer: &'i Layer) -> Result<Record> {
        let root = self.record(Arc::as_ref(&layer.source), layer.source.root()?, layer.path.clone());
        while let Some((source, node, id, path)) = self.pending.pop_front() {
            let contents = match node.kind {
                NodeKind::File { size } => self.add_file(source, node.id, size),
                _ => self.add_directory(source, node.id, &path),
            };
            self.index[id] = contents.with_context(|| format!("cannot build in {}", Escaped(&path)))?;
        }
        Ok(root)
    }

    /// Gives a node its `id` in the bundle.
    fn record(&mut self, source: &'i dyn ImageSource, node: Node, path: Vec<u8>) -> Record {
        let identity = (std::ptr::from_ref(source).cast(), node.id, discriminant(&node.kind));
        let id = *self.ids.entry(identity).or_insert(self.index.len());
        if id == self.index.len() {
            self.index.push(Span::default());
            if matches!(node.kind, NodeKind::File { .. } | NodeKind::Directory) {
                self.pending.push_back((source, node.clone(), id, path));
            }
        }
        wit::Node::from(Node { id: id as u64, ..node }).into()
    }

    fn add_directory(&mut self, source: &'i dyn ImageSource, directory: u64, path: &[u8]) -> Result<Span> {
        let mut entries = Directory::new();
        for (name, node) in source.entries(directory)? {
            let path = [path.strip_suffix(b"/").unwrap_or(path), b"/", &name].concat();
            entries.push((name, self.record(source, node, path)));
        }
        self.add(&entries)
    }

    fn add_file(&mut self, source: &dyn ImageSource, file: u64, size: u64) -> Result<Span> {
        let (mut runs, mut offset) = (Vec::new(), 0);
        while offset < size {
            let next = source.next_data(file, offset)?.map(|run| run.start.max(offset)..run.end.min(size));
            let Some(run) = next.filter(|run| !run.is_empty()) else { break };
            let (data, room) = self.grow(run.end - run.start)?;
            // An image is never asked for more at a time.
            for (start, piece) in (run.start..).step_by(READ_MAX).zip(room.chunks_mut(READ_MAX)) {
                source.read_exact_at(file, start, piece)?;
            }
            runs.push(Run { offset: run.start, data });
            offset = run.end;
        }
        self.add(&runs)
    }

    fn add(&mut self, value: &impl Serialize) -> Result<Span> {
        let encoded = postcard::to_stdvec(value)?;
        let (span, room) = self.grow(encoded.len() as u64)?;
        room.copy_from_slice(&encoded);
        Ok(span)
    }

    fn grow(&mut self, length: u64) -> Result<(Span, &mut [u8])> {
        let start = self.bytes.len();
        ensure!(length <= BUNDLE_MAX - start as u64, "a component can hold {} MiB of files in all", BUNDLE_MAX >> 20);
        self.bytes.resize(start + length as usize, 0);
        Ok((Span { start: start as u32, length: length as u32 }, &mut self.bytes[start..]))
    }

    /// Ends the bundle with its index, and the header for where that starts. Returns
    /// a component that exports [`READ_BUNDLE`].
    pub fn finish(mut self, header: impl FnOnce(u32) -> Header) -> Result<Vec<u8>> {
        let index = self.bytes.len() as u32;
        for span in std::mem::take(&mut self.index) {
            self.add(&span)?;
        }
        let header = self.add(&header(index))?;
        postcard::to_slice(&header, &mut self.bytes)?;
        Ok(holder(self.bytes))
    }
}

/// The bundle is a memory's initial data, which runtimes map from the file page by page.
fn holder(bundle: Vec<u8>) -> Vec<u8> {
    let mut component = ComponentBuilder::default();
    let module = component.core_module(None, &holding_module(bundle));
    let instance = component.core_instantiate(None, module, []);
    let memory = component.core_alias_export(None, instance, "memory", ExportKind::Memory);
    let core_read = component.core_alias_export(None, instance, "read", ExportKind::Func);

    let (bytes, encoder) = component.type_defined(None);
    encoder.list(PrimitiveValType::U8);
    let (signature, mut encoder) = component.type_function(None);
    encoder
        .params([("offset", PrimitiveValType::U32), ("length", PrimitiveValType::U32)])
        .result(Some(ComponentValType::Type(bytes)));
    let read = component.lift_func(None, core_read, signature, [CanonicalOption::Memory(memory)]);
    component.export(READ_BUNDLE, ComponentExportKind::Func, read, None);
    component.finish()
}

/// `read` copies nothing: it returns address 0, where it has put the pointer and length of a list.
fn holding_module(bundle: Vec<u8>) -> Module {
    const BUNDLE_ADDRESS: i32 = 8;
    const PAGE_SIZE: u64 = 1 << 16;
    let word = |offset| MemArg { offset, align: 2, memory_index: 0 };
    let mut read = Function::new([]);
    let mut body = read.instructions();
    body.i32_const(0).local_get(0).i32_const(BUNDLE_ADDRESS).i32_add().i32_store(word(0));
    body.i32_const(0).local_get(1).i32_store(word(4));
    body.i32_const(0).end();

    let mut types = TypeSection::new();
    types.ty().function([ValType::I32; 2], [ValType::I32]);
    let pages = (BUNDLE_ADDRESS as u64 + bundle.len() as u64).div_ceil(PAGE_SIZE);
    let memory =
        MemoryType { minimum: pages, maximum: Some(pages), memory64: false, shared: false, page_size_log2: None };
    let mut module = Module::new();
    module
        .section(&types)
        .section(FunctionSection::new().function(0))
        .section(MemorySection::new().memory(memory))
        .section(ExportSection::new().export("memory", ExportKind::Memory, 0).export("read", ExportKind::Func, 0))
        .section(CodeSection::new().function(&read))
        .section(DataSection::new().active(0, &ConstExpr::i32_const(BUNDLE_ADDRESS), bundle));
    module
}

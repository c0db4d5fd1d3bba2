//! Images in memory, which count what is asked of them.

use std::cell::Cell;
use std::rc::Rc;

use fastrand::Rng;
use sandtree_guest::embedder_types::{ImageEntry, ImageTraits, Layering, Node, NodeBody};
use sandtree_guest::types::Errno;
use sandtree_guest::{Images, Job, Result, Source};

use super::generate::{NAMES, link_target, pattern, pick};

pub struct Item {
    pub node: Node,
    /// The start of a file. The rest of it is a hole.
    pub data: Vec<u8>,
    pub entries: Vec<(Vec<u8>, usize)>,
}

/// Items by their node's `id`. The first is the root.
pub struct Image(pub Vec<Item>);

impl Image {
    pub const ROOT: usize = 0;

    pub fn new() -> Self {
        let mut image = Self(Vec::new());
        image.insert(NodeBody::Directory(Layering::IMPLIED));
        image
    }

    fn insert(&mut self, body: NodeBody) -> usize {
        let id = self.0.len();
        let node = Node {
            id: id as u64,
            links: u32::from(matches!(body, NodeBody::Directory(_))) * 2,
            mode: if matches!(body, NodeBody::Symlink(_)) { 0o777 } else { 0o755 },
            body,
            uid: 0,
            gid: 0,
            atime: 0,
            mtime: 0,
            ctime: 0,
            acl: Vec::new(),
            label: String::new(),
            locale: String::new(),
        };
        self.0.push(Item { node, data: Vec::new(), entries: Vec::new() });
        id
    }

    pub fn link(&mut self, parent: usize, name: &str, id: usize) {
        self.0[parent].entries.push((name.into(), id));
        let counted = if matches!(self.0[id].node.body, NodeBody::Directory(_)) { parent } else { id };
        self.0[counted].node.links += 1;
    }

    pub fn add(&mut self, parent: usize, name: &str, body: NodeBody) -> usize {
        let id = self.insert(body);
        self.link(parent, name, id);
        id
    }

    pub fn directory(&mut self, parent: usize, name: &str) -> usize {
        self.add(parent, name, NodeBody::Directory(Layering::empty()))
    }

    pub fn file(&mut self, parent: usize, name: &str, data: &[u8]) -> usize {
        let id = self.add(parent, name, NodeBody::File(data.len() as u64));
        self.0[id].data = data.into();
        id
    }

    /// A layer with everything that a layer can hold. `own` gives each new node its owner and mode.
    pub fn random(rng: &mut Rng, own: &dyn Fn(&mut Rng, &mut Node)) -> Self {
        let mut image = Self::new();
        let (mut directories, mut linkable) = (vec![Self::ROOT], Vec::new());
        for _ in 0..rng.usize(4..30) {
            let (parent, name) = (pick(rng, &directories), pick(rng, NAMES));
            if image.0[parent].entries.iter().any(|(taken, _)| taken == name.as_bytes()) {
                continue;
            }
            let id = match rng.u8(..14) {
                0..3 if !linkable.is_empty() => {
                    image.link(parent, name, pick(rng, &linkable));
                    continue;
                }
                0..6 => {
                    let length = pick(rng, &[0, 5, 700, 9000]);
                    let id = image.file(parent, name, &pattern(rng, length));
                    image.0[id].node.body = NodeBody::File(length as u64 + pick(rng, &[0, 0, 5000]));
                    id
                }
                6 => image.add(parent, name, NodeBody::Symlink(link_target(rng))),
                7 => image.add(parent, name, pick(rng, &[NodeBody::Fifo, NodeBody::Whiteout])),
                8 => image.add(parent, name, NodeBody::Whiteout),
                9 => image.add(parent, name, NodeBody::Directory(Layering::OPAQUE)),
                10 => image.add(parent, name, NodeBody::Directory(Layering::IMPLIED)),
                _ => image.directory(parent, name),
            };
            let node = &mut image.0[id].node;
            node.mtime = rng.i64(..0).rem_euclid(1 << 50);
            own(rng, node);
            match node.body {
                NodeBody::Directory(_) => directories.push(id),
                NodeBody::Whiteout => {}
                _ => linkable.push(id),
            }
        }
        image
    }
}

/// A job's images, by number.
#[derive(Clone)]
pub struct Shelf {
    pub images: Rc<[Image]>,
    /// How many nodes they have handed out.
    pub nodes_given: Rc<Cell<usize>>,
    /// How many bytes of files.
    pub bytes_given: Rc<Cell<usize>>,
}

impl Shelf {
    pub fn new(images: impl IntoIterator<Item = Image>) -> Self {
        Self { images: images.into_iter().collect(), nodes_given: Rc::default(), bytes_given: Rc::default() }
    }

    pub fn attach(&self, job: &mut Job, path: &[u8], number: usize) -> bool {
        job.attach(path, number as u32, self.images[number].0[Image::ROOT].node.clone(), ImageTraits::empty()).is_ok()
    }

    pub fn attach_all(&self, job: &mut Job, path: &[u8]) {
        (0..self.images.len()).for_each(|number| assert!(self.attach(job, path, number)));
    }

    fn item(&self, source: Source) -> &Item {
        &self.images[source.image as usize].0[source.node as usize]
    }

    fn give(&self, image: u32, id: usize) -> Node {
        self.nodes_given.update(|count| count + 1);
        self.item(Source { image, node: id as u64 }).node.clone()
    }
}

impl Images for Shelf {
    fn lookup(&self, directory: Source, name: &[u8]) -> Result<Option<Node>> {
        let entry = self.item(directory).entries.iter().find(|(own, _)| own == name);
        Ok(entry.map(|&(_, id)| self.give(directory.image, id)))
    }

    fn entries(&self, directory: Source) -> Result<Vec<ImageEntry>> {
        let entries = self.item(directory).entries.iter();
        Ok(entries.map(|(name, id)| ImageEntry { name: name.clone(), node: self.give(directory.image, *id) }).collect())
    }

    fn read(&self, file: Source, offset: u64, length: u32) -> Result<Vec<u8>> {
        let item = self.item(file);
        let NodeBody::File(size) = item.node.body else { return Err(Errno::Eio) };
        assert!(length <= 1 << 20 && offset + u64::from(length) <= size, "a read stays within its file");
        self.bytes_given.update(|count| count + length as usize);
        let stored = item.data.get(offset as usize..).unwrap_or_default();
        let mut bytes = stored[..stored.len().min(length as usize)].to_vec();
        bytes.resize(length as usize, 0);
        Ok(bytes)
    }

    fn next_data(&self, file: Source, offset: u64) -> Result<Option<(u64, u64)>> {
        let end = self.item(file).data.len() as u64;
        Ok((offset < end).then_some((0, end)))
    }
}

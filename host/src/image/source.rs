//! What an image must be able to answer.

use std::io;
use std::ops::Range;

use crate::wit::{self, AclEntry, DeviceNumbers, Layering, NodeBody, Timestamp};

/// A read-only tree of files that jobs read on demand, from any thread.
///
/// The methods run under the calling job's lock, so they must not use that job. An error reaches
/// the program as an errno: ESTALE for `NotFound`, EACCES for `PermissionDenied`, ENFILE if the
/// host is out of descriptors, and mostly EIO otherwise.
///
/// ```
/// use std::io;
/// use sandtree::image::{Image, ImageSource, Node, NodeKind};
///
/// struct Greeting;
///
/// impl ImageSource for Greeting {
///     fn root(&self) -> io::Result<Node> {
///         Ok(Node::new(0, NodeKind::Directory))
///     }
///
///     fn entries(&self, _directory: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
///         Ok(vec![(b"hello.txt".into(), Node::new(1, NodeKind::File { size: 5 }))])
///     }
///
///     fn read_exact_at(&self, _file: u64, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
///         io::Read::read_exact(&mut &b"hello"[offset as usize..], buffer)
///     }
/// }
///
/// let job = sandtree::Job::builder().image(&Image::new(Greeting), "/srv").build()?;
/// assert_eq!(job.fs().read_to_string("/srv/hello.txt")?, "hello");
/// # Ok::<(), sandtree::Error>(())
/// ```
pub trait ImageSource: Send + Sync + 'static {
    /// The top directory.
    fn root(&self) -> io::Result<Node>;

    /// The names and nodes in the directory with this `id`, in the order that programs are to see.
    fn entries(&self, directory: u64) -> io::Result<Vec<(Vec<u8>, Node)>>;

    /// Finds one name, spelled exactly. Provide this if directories are large: by default it lists one.
    fn lookup(&self, directory: u64, name: &[u8]) -> io::Result<Option<Node>> {
        Ok(self.entries(directory)?.into_iter().find(|(own, _)| own == name).map(|(_, node)| node))
    }

    /// Fills `buffer` from the file with this `id`. All of it lies within the file; holes read as zeros.
    fn read_exact_at(&self, file: u64, offset: u64, buffer: &mut [u8]) -> io::Result<()>;

    /// The first run of data that ends after `offset`; none if only a hole follows. It may reach
    /// past the file's end. By default a file has no holes.
    fn next_data(&self, _file: u64, offset: u64) -> io::Result<Option<Range<u64>>> {
        Ok(Some(offset..u64::MAX))
    }
}

/// A file of an image.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// What the image knows it by. Hard links to one file share it.
    pub id: u64,
    /// What it is.
    pub kind: NodeKind,
    /// Its permission bits.
    pub mode: u16,
    /// Its owner.
    pub uid: u32,
    /// Its group.
    pub gid: u32,
    /// How many names it has. For a directory: 2 and its subdirectories, or less than 2 if unknown.
    pub links: u32,
    /// When it was last read, in nanoseconds since 1970.
    pub atime: Timestamp,
    /// When its contents last changed.
    pub mtime: Timestamp,
    /// When anything about it last changed.
    pub ctime: Timestamp,
    /// For a directory: it hides the entries of one with the same path in a lower layer.
    pub opaque: bool,
    /// For a directory: it only leads to what is below it, so a lower one's mode, owner and times stand.
    /// If `links` is 0 for each directory above it, a lower symbolic link stands too, and is followed.
    pub implied: bool,
    /// Its access list.
    pub acl: Vec<AclEntry>,
    /// Its security label, or nothing.
    pub label: String,
    /// The country and language of the name that led to it, as in `DEDEU`, or nothing for `USENU`.
    pub locale: String,
}

/// What a node is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NodeKind {
    /// A regular file.
    File {
        /// Its size in bytes.
        size: u64,
    },
    /// A directory.
    Directory,
    /// A symbolic link.
    Symlink {
        /// Its target, which is resolved in the job's tree.
        target: Vec<u8>,
    },
    /// A FIFO, of the job's own.
    Fifo,
    /// A character device. Only null (1:3), zero (1:5) and the terminal (5:0) can be opened.
    Device {
        /// Its major number.
        major: u32,
        /// Its minor number.
        minor: u32,
    },
    /// Nothing; it hides what lower layers have under this name.
    Whiteout,
}

impl Node {
    /// A node of root's from 1970, with one name and the usual mode for its kind.
    pub fn new(id: u64, kind: NodeKind) -> Self {
        let mode = match kind {
            NodeKind::Directory => 0o755,
            NodeKind::Symlink { .. } => 0o777,
            _ => 0o644,
        };
        Self {
            id,
            kind,
            mode,
            uid: 0,
            gid: 0,
            links: 1,
            atime: 0,
            mtime: 0,
            ctime: 0,
            opaque: false,
            implied: false,
            acl: Vec::new(),
            label: String::new(),
            locale: String::new(),
        }
    }
}

impl From<Node> for wit::Node {
    fn from(node: Node) -> Self {
        let Node { id, kind, mode, uid, gid, links, atime, mtime, ctime, opaque, implied, acl, label, locale } = node;
        let when = |condition: bool, flag: Layering| if condition { flag } else { Layering::empty() };
        let body = match kind {
            NodeKind::File { size } => NodeBody::File(size),
            NodeKind::Directory => {
                NodeBody::Directory(when(opaque, Layering::OPAQUE) | when(implied, Layering::IMPLIED))
            }
            NodeKind::Symlink { target } => NodeBody::Symlink(target),
            NodeKind::Fifo => NodeBody::Fifo,
            NodeKind::Device { major, minor } => NodeBody::Device(DeviceNumbers { major, minor }),
            NodeKind::Whiteout => NodeBody::Whiteout,
        };
        Self { id, body, mode, uid, gid, links, atime, mtime, ctime, acl, label, locale }
    }
}

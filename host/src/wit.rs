//! The types of `wit/`.

pub use self::vocabulary::sandtree::fs::embedder_types::*;
pub use self::vocabulary::sandtree::fs::types::{
    AclEntry, Directions, Dirent, Errno, Explanation, Fd, FileType, LinkTarget, NewTime, OpenFlags, PathconfName,
    Principal, Reason, SocketType, Stat, Timestamp, Whence,
};
pub use self::vocabulary::sandtree::fs::{embedder_types, types};

/// A world without functions, so that `Errno` gets no `Display` but its own.
#[expect(missing_docs, reason = "the generator does not document flags")]
mod vocabulary {
    wasmtime::component::bindgen!({ path: "wit", world: "vocabulary", additional_derives: [PartialEq, Eq] });
}

/// Nanoseconds since 1970, as near as they can be counted.
pub fn timestamp(time: std::time::SystemTime) -> Timestamp {
    let nanoseconds = |span: std::time::Duration| i64::try_from(span.as_nanos()).unwrap_or(i64::MAX);
    time.duration_since(std::time::UNIX_EPOCH).map_or_else(|before| -nanoseconds(before.duration()), nanoseconds)
}

impl Request {
    /// A read or write of one buffer.
    pub fn plain(position: Position) -> Self {
        Self { position, vectors: 1, how: TransferFlags::empty() }
    }
}

sandtree_shared::packed!();

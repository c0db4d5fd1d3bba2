//! Files through WASI 0.3.

use wasip3::filesystem::preopens::get_directories;
use wasip3::filesystem::types::{Descriptor, DescriptorFlags, ErrorCode, OpenFlags, PathFlags};
use wasip3::wit_stream;

/// The first preopen.
pub fn root() -> Descriptor {
    get_directories().remove(0).0
}

/// Opens a path beneath it.
pub async fn open(path: &str, how: OpenFlags, access: DescriptorFlags) -> Result<Descriptor, ErrorCode> {
    root().open_at(PathFlags::SYMLINK_FOLLOW, path.into(), how, access).await
}

/// Reads from `offset` to the end.
pub async fn read(file: &Descriptor, offset: u64) -> Result<Vec<u8>, ErrorCode> {
    let (stream, outcome) = file.read_via_stream(offset);
    let bytes = stream.collect().await;
    outcome.await.map(|()| bytes)
}

/// Writes at an offset, or else at the end.
pub async fn write(file: &Descriptor, offset: Option<u64>, bytes: &[u8]) -> Result<(), ErrorCode> {
    let (mut writer, stream) = wit_stream::new();
    let outcome = match offset {
        Some(offset) => file.write_via_stream(stream, offset),
        None => file.append_via_stream(stream),
    };
    writer.write_all(bytes.into()).await;
    drop(writer);
    outcome.await
}

//! Directory entries, as `adapter.read-entries` lays them out.

/// Defines the module `packed`, over `types`.
#[macro_export]
macro_rules! packed {
    () => {
        pub(crate) mod packed {
            use super::types::FileType;

            /// How many bytes to ask for: more than the longest name that an image can have.
            pub const BATCH_SIZE: u32 = 32 << 10;

            /// Takes a whole entry off the front, and gives the next one's cookie, its name and its type.
            pub fn take_entry<'p>(packed: &mut &'p [u8]) -> Option<(u64, &'p [u8], FileType)> {
                let header = packed.split_off(..24)?;
                let name = packed.split_off(..u32::from_le_bytes(*header[16..].first_chunk()?) as usize)?;
                let file_type = match header[20] {
                    2 => FileType::CharacterDevice,
                    3 => FileType::Directory,
                    4 => FileType::File,
                    7 => FileType::Symlink,
                    _ => FileType::Fifo,
                };
                Some((u64::from_le_bytes(*header.first_chunk()?), name, file_type))
            }
        }
    };
}

//! Between the types of `wasi:filesystem` and those of `sandtree:fs`.

/// Defines the module `convert`, over `types`, `embedder_types` and `wasi`. WASI 0.3 has no code for EAGAIN, so
/// its user gives one.
#[macro_export]
macro_rules! convert {
    () => {
        $crate::convert!(ErrorCode::WouldBlock);
    };
    ($would_block:expr) => {
        pub(crate) mod convert {
            use super::embedder_types::Readiness;
            use super::types::{Errno, FileType, NewTime, OpenFlags, Stat, Timestamp};
            use super::wasi::{self, Datetime, DescriptorFlags, DescriptorType, ErrorCode, NewTimestamp, PathFlags};

            /// The most that one read returns, and that one write to a stream is told it may pass.
            pub const TRANSFER_MAX: u64 = 1 << 20;

            const NANOSECONDS_PER_SECOND: u32 = 1_000_000_000;

            const ACCESS_FLAGS: [(DescriptorFlags, OpenFlags); 5] = [
                (DescriptorFlags::READ, OpenFlags::READ),
                (DescriptorFlags::WRITE, OpenFlags::WRITE),
                (DescriptorFlags::FILE_INTEGRITY_SYNC, OpenFlags::SYNC),
                (DescriptorFlags::DATA_INTEGRITY_SYNC, OpenFlags::DATA_SYNC),
                (DescriptorFlags::REQUESTED_WRITE_SYNC, OpenFlags::READ_SYNC),
            ];

            const OPEN_FLAGS: [(wasi::OpenFlags, OpenFlags); 4] = [
                (wasi::OpenFlags::CREATE, OpenFlags::CREATE),
                (wasi::OpenFlags::DIRECTORY, OpenFlags::DIRECTORY),
                (wasi::OpenFlags::EXCLUSIVE, OpenFlags::EXCLUSIVE),
                (wasi::OpenFlags::TRUNCATE, OpenFlags::TRUNCATE),
            ];

            /// The code of the same meaning, or else the nearest.
            pub fn error_code(errno: Errno) -> ErrorCode {
                use Errno::*;
                match errno {
                    Eacces => ErrorCode::Access,
                    Eagain | Ewouldblock => $would_block,
                    Ebadf | Enotsock => ErrorCode::BadDescriptor,
                    Ebusy => ErrorCode::Busy,
                    Edeadlk => ErrorCode::Deadlock,
                    Edquot | Emfile | Enfile => ErrorCode::Quota,
                    Eexist => ErrorCode::Exist,
                    Efbig => ErrorCode::FileTooLarge,
                    Eilseq | Econvert => ErrorCode::IllegalByteSequence,
                    Eintr | Erestart | Ecanceled => ErrorCode::Interrupted,
                    Einval | Ebadname | Efault | E2big => ErrorCode::Invalid,
                    Eisdir => ErrorCode::IsDirectory,
                    Eloop => ErrorCode::Loop,
                    Emlink => ErrorCode::TooManyLinks,
                    Emsgsize => ErrorCode::MessageSize,
                    Enametoolong => ErrorCode::NameTooLong,
                    Enodev | Enotavail => ErrorCode::NoDevice,
                    Enoent | Esrch => ErrorCode::NoEntry,
                    Enolck => ErrorCode::NoLock,
                    Enomem | Enobufs => ErrorCode::InsufficientMemory,
                    Enospc => ErrorCode::InsufficientSpace,
                    Enotdir => ErrorCode::NotDirectory,
                    Enotempty => ErrorCode::NotEmpty,
                    Edamage => ErrorCode::NotRecoverable,
                    Enotsup | Enosys | Enotsafe => ErrorCode::Unsupported,
                    Enotty => ErrorCode::NoTty,
                    Enxio => ErrorCode::NoSuchDevice,
                    Eoverflow | Erange => ErrorCode::Overflow,
                    Eperm => ErrorCode::NotPermitted,
                    Epipe => ErrorCode::Pipe,
                    Erofs | Eroobj => ErrorCode::ReadOnly,
                    Espipe => ErrorCode::InvalidSeek,
                    Etxtbsy => ErrorCode::TextFileBusy,
                    Exdev => ErrorCode::CrossDevice,
                    Eio | Estale | Ebadfid | Efilecvt | Eunknown | Etimedout | Eunatch | Eaddrnotavail
                    | Econnaborted | Econnrefused | Econnreset | Enotconn | Ehostdown | Ehostunreach | Enetdown
                    | Enetreset | Enetunreach => ErrorCode::Io,
                }
            }

            /// A name or a link's target. WASI cannot carry one that is not UTF-8.
            pub fn text(bytes: Vec<u8>) -> Result<String, Errno> {
                String::from_utf8(bytes).map_err(|_| Errno::Eilseq)
            }

            pub fn follows(lookup: PathFlags) -> bool {
                lookup.contains(PathFlags::SYMLINK_FOLLOW)
            }

            pub fn open_flags(lookup: PathFlags, open: wasi::OpenFlags, access: DescriptorFlags) -> OpenFlags {
                let opening = OPEN_FLAGS.iter().filter(|(given, _)| open.contains(*given)).map(|(_, flag)| *flag);
                let accessing = ACCESS_FLAGS.iter().filter(|(given, _)| access.contains(*given)).map(|(_, flag)| *flag);
                let looking = if follows(lookup) { OpenFlags::empty() } else { OpenFlags::NO_FOLLOW };
                opening.chain(accessing).fold(looking, |flags, flag| flags | flag)
            }

            /// Every directory has `mutate-directory`: programs change directories without having asked for it.
            pub fn descriptor_flags(file_type: FileType, how: OpenFlags) -> DescriptorFlags {
                let mutate = if file_type == FileType::Directory {
                    DescriptorFlags::MUTATE_DIRECTORY
                } else {
                    DescriptorFlags::empty()
                };
                ACCESS_FLAGS
                    .iter()
                    .filter(|(_, flag)| how.contains(*flag))
                    .fold(mutate, |flags, (flag, _)| flags | *flag)
            }

            pub fn descriptor_type(file_type: FileType) -> DescriptorType {
                match file_type {
                    FileType::File => DescriptorType::RegularFile,
                    FileType::Directory => DescriptorType::Directory,
                    FileType::Symlink => DescriptorType::SymbolicLink,
                    FileType::Fifo => DescriptorType::Fifo,
                    FileType::CharacterDevice => DescriptorType::CharacterDevice,
                    FileType::StreamSocket | FileType::DatagramSocket => DescriptorType::Socket,
                }
            }

            pub fn directory_entry((file_type, name): (FileType, Vec<u8>)) -> Result<wasi::DirectoryEntry, Errno> {
                Ok(wasi::DirectoryEntry { type_: descriptor_type(file_type), name: text(name)? })
            }

            pub fn descriptor_stat(stat: Stat) -> wasi::DescriptorStat {
                wasi::DescriptorStat {
                    type_: descriptor_type(stat.file_type),
                    link_count: stat.nlink.into(),
                    size: stat.size,
                    data_access_timestamp: Some(datetime(stat.atime)),
                    data_modification_timestamp: Some(datetime(stat.mtime)),
                    status_change_timestamp: Some(datetime(stat.ctime)),
                }
            }

            /// Which file it is. C libraries report `lower` as the file number, so a write changes neither half.
            pub fn metadata_hash(stat: Stat) -> wasi::MetadataHashValue {
                wasi::MetadataHashValue {
                    lower: stat.ino.into(),
                    upper: u64::from(stat.dev) << 32 | u64::from(stat.generation),
                }
            }

            /// WASI 0.2 has no time before 1970.
            fn datetime(time: Timestamp) -> Datetime {
                let second = Timestamp::from(NANOSECONDS_PER_SECOND);
                match time.div_euclid(second).try_into().ok() {
                    Some(seconds) => Datetime { seconds, nanoseconds: time.rem_euclid(second) as u32 },
                    None => Datetime { seconds: 0, nanoseconds: 0 },
                }
            }

            /// A time beyond what the filesystem counts becomes the nearest that it does.
            pub fn timestamp(Datetime { seconds, nanoseconds }: Datetime) -> Timestamp {
                let time = i128::from(seconds) * i128::from(NANOSECONDS_PER_SECOND) + i128::from(nanoseconds);
                time.clamp(Timestamp::MIN.into(), Timestamp::MAX.into()) as Timestamp
            }

            pub fn new_time(time: NewTimestamp) -> Result<NewTime, Errno> {
                match time {
                    NewTimestamp::NoChange => Ok(NewTime::Keep),
                    NewTimestamp::Now => Ok(NewTime::Now),
                    NewTimestamp::Timestamp(time) if time.nanoseconds >= NANOSECONDS_PER_SECOND => Err(Errno::Einval),
                    NewTimestamp::Timestamp(time) => Ok(NewTime::At(timestamp(time))),
                }
            }

            pub fn new_times(atime: NewTimestamp, mtime: NewTimestamp) -> Result<(NewTime, NewTime), Errno> {
                Ok((new_time(atime)?, new_time(mtime)?))
            }

            /// Advice is taken, and changes nothing.
            pub fn advise(file_type: FileType) -> Result<(), Errno> {
                if file_type == FileType::Fifo { Err(Errno::Espipe) } else { Ok(()) }
            }

            /// Fails unless a descriptor opened with `how` can have a stream in the direction `access`.
            pub fn require_stream(file_type: FileType, how: OpenFlags, access: OpenFlags) -> Result<(), Errno> {
                match file_type {
                    FileType::Directory if access == OpenFlags::READ => Err(Errno::Eisdir),
                    _ if how.contains(access) => Ok(()),
                    _ => Err(Errno::Ebadf),
                }
            }

            /// Whether a descriptor with these WASI 0.1 rights has offsets. The streams of any other ignore theirs.
            pub fn is_seekable(rights: u64) -> bool {
                const FD_SEEK: u64 = 1 << 2;
                rights & FD_SEEK != 0
            }

            /// How much a write to a FIFO or terminal may pass; 0 if it must wait.
            pub fn permit(readiness: Readiness) -> u64 {
                const PIPE_BUF: u64 = 4096;
                match readiness {
                    Readiness::Waiting => 0,
                    Readiness::Ready(room) => room.clamp(PIPE_BUF, TRANSFER_MAX),
                    Readiness::HungUp(_) | Readiness::Host(_) => PIPE_BUF,
                }
            }
        }
    };
}

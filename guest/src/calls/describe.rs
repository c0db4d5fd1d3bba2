use crate::Result;
use crate::embedder_types::DescriptorStatus;
use crate::job::{Arg, Handle, Job};
use crate::rules::calls::Call;
use crate::tree::Body;
use crate::types::{FileType, OpenFlags};

/// WASI 0.1's rights. Only reading and writing are enforced; the rest are reported, since libraries
/// read them to tell a terminal from a file, and a descriptor's access mode.
mod rights {
    pub const READ: u64 = 1 << 1;
    pub const WRITE: u64 = 1 << 6;
    /// `fd_seek` and `fd_tell`.
    pub const SEEK: u64 = 1 << 2 | 1 << 5;
    /// `fd_allocate` and `fd_filestat_set_size`.
    pub const RESIZE: u64 = 1 << 8 | 1 << 22;
    /// Syncing, setting flags, advising, getting the status, setting times, and polling.
    pub const ANY_FILE: u64 = 1 | 1 << 3 | 1 << 4 | 1 << 7 | 1 << 21 | 1 << 23 | 1 << 27;
    /// `fd_readdir`, and every `path_` right but that to set a size.
    pub const DIRECTORY: u64 = 0b11_1111_1111 << 9 | 1 << 20 | 0b111 << 24;
    pub const SHUTDOWN: u64 = 1 << 28;
    pub const ALL: u64 = (1 << 30) - 1;
}

impl Job {
    /// What a descriptor is. This is an adapter's question, not a call: it meets no fault.
    pub fn describe(&self, handle: Handle) -> Result<DescriptorStatus> {
        let file = self.descriptors.get(handle)?;
        let body = &self.tree[file.inode].body;
        let file_type = self.file_type(file.inode);
        let when = |condition: bool, rights: u64| if condition { rights } else { 0 };
        let (reads, writes) = (file.how.contains(OpenFlags::READ), file.how.contains(OpenFlags::WRITE));
        let (own, inherited_rights) = match body {
            Body::Directory(_) => (rights::DIRECTORY, rights::ALL),
            _ => {
                let access = when(reads, rights::READ) | when(writes, rights::WRITE);
                let resize = when(writes && file_type == FileType::File, rights::RESIZE);
                (
                    access
                        | resize
                        | when(self.is_seekable(file.inode), rights::SEEK)
                        | when(self.is_socket(file.inode), rights::SHUTDOWN),
                    0,
                )
            }
        };
        Ok(DescriptorStatus {
            file_type,
            how: file.how,
            preopen: file.preopen,
            standard: matches!(body, Body::Stream(_)),
            rights: own | rights::ANY_FILE,
            inherited_rights,
        })
    }

    /// The same for the working directory, as if it were open.
    pub(crate) fn describe_working_directory(&self) -> DescriptorStatus {
        let (how, rights) = (OpenFlags::READ | OpenFlags::DIRECTORY, rights::DIRECTORY | rights::ANY_FILE);
        let file_type = FileType::Directory;
        DescriptorStatus { file_type, how, preopen: false, standard: false, rights, inherited_rights: rights::ALL }
    }

    /// Sets `append` and `nonblock` as in `how`.
    pub fn set_flags(&mut self, handle: Handle, how: OpenFlags) -> Result<()> {
        self.call(handle.caller, Call::Fcntl, &[Arg::Fd(handle), Arg::Flags(how)], |job| {
            job.require_thread_safe(handle.caller, job.descriptors.get(handle)?.inode)?;
            let (file, settable) = (job.descriptors.get_mut(handle)?, OpenFlags::APPEND | OpenFlags::NONBLOCK);
            file.how = file.how.difference(settable) | (how & settable);
            Ok(())
        })
    }
}

use std::ops::Range;

use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{Access, Arg, At, Fd, Handle, Job};
use crate::rules::calls::Call;
use crate::rules::kinds::DirectoryAtime;
use crate::tree::{DirectoryEntry, FIRST_COOKIE, InodeId, Locale};
use crate::types::{Dirent, Errno, FileType, OpenFlags};

/// Where `d_name` starts in IBM i's `struct dirent`.
pub const IBM_NAME_OFFSET: u32 = 56;

/// How many entries a stream reads at a time, if it caches them. They are not charged, so they are few.
const CACHED_MAX: usize = 32;

const NANOSECONDS_PER_DAY: i64 = 86_400 * 1_000_000_000;

/// An entry, as a listing shows it.
struct Listed<'j> {
    name: &'j [u8],
    inode: InodeId,
    locale: Locale,
    next_cookie: u64,
}

impl Job {
    /// Opens a directory stream, which keeps the caller's present CCSID.
    pub fn opendir(&mut self, at: At) -> Result<Fd> {
        Ok(self.open(at, OpenFlags::READ | OpenFlags::DIRECTORY, None)?.fd)
    }

    /// Gives a directory stream's next entry, or none at the end.
    pub fn readdir(&mut self, handle: Handle) -> Result<Option<Dirent>> {
        self.call(handle.caller, Call::Readdir, &[Arg::Fd(handle)], |job| {
            let directory = job.directory_stream(handle)?;
            let cookie = job.descriptors.get(handle)?.offset;
            job.prepare_listing(handle.caller, directory, cookie)?;
            let next = if job.cached_readdir {
                job.next_cached(handle, directory, cookie)?
            } else {
                job.dirents(handle, directory, cookie..u64::MAX)?.next()
            };
            let Some((dirent, next_cookie)) = next else { return Ok(None) };
            job.descriptors.get_mut(handle)?.offset = next_cookie;
            Ok(Some(dirent))
        })
    }

    /// Gives entries as they were when their batch was read, and no name that is newer than the first batch.
    fn next_cached(&mut self, handle: Handle, directory: InodeId, cookie: u64) -> Result<Option<(Dirent, u64)>> {
        let (cached, continues_at) = &self.descriptors.get(handle)?.cached;
        if cached.is_empty() || *continues_at != cookie {
            let end = self.listing_end(handle, directory, cookie)?;
            let batch = self.dirents(handle, directory, cookie..end)?.take(CACHED_MAX).collect();
            self.descriptors.get_mut(handle)?.cached.0 = batch;
        }
        let (cached, continues_at) = &mut self.descriptors.get_mut(handle)?.cached;
        Ok(cached.pop_front().inspect(|(_, next_cookie)| *continues_at = *next_cookie))
    }

    /// A stream's entries, each with the cookie of the next.
    fn dirents(
        &self,
        handle: Handle,
        directory: InodeId,
        cookies: Range<u64>,
    ) -> Result<impl Iterator<Item = (Dirent, u64)>> {
        let (charset, kind) = (self.descriptors.get(handle)?.charset, self.tree.kind(directory));
        Ok(self.listing(handle.caller, directory, cookies)?.map(move |entry| {
            // Callers size their buffers by NAME_MAX, which held only in the CCSID of the name's maker.
            let name = charset.encode_within(entry.name, kind.names.name_max());
            let locale = if kind.system_locale { Locale::SYSTEM } else { entry.locale };
            let (country, language) = locale.letters().split_at(2);
            let dirent = Dirent {
                file_type: self.tree[entry.inode].file_type(),
                fileno: entry.inode.number(),
                gen_id: self.tree.identity(entry.inode).generation,
                reclen: IBM_NAME_OFFSET + name.len() as u32 + 1,
                ccsid: charset.ccsid,
                country: country.into(),
                language: language.into(),
                name,
            };
            (dirent, entry.next_cookie)
        }))
    }

    /// Starts a directory stream again.
    pub fn rewinddir(&mut self, handle: Handle) -> Result<()> {
        self.call(handle.caller, Call::Rewinddir, &[Arg::Fd(handle)], |job| {
            job.directory_stream(handle)?;
            job.descriptors.get_mut(handle)?.offset = 0;
            Ok(())
        })
    }

    /// Hands `sink` a directory's entries from `cookie` on, laid out as by WASI 0.1's `fd_readdir`
    /// and cut to `size` bytes. Returns how many bytes.
    pub fn read_entries(&mut self, handle: Handle, cookie: u64, size: u32, sink: &mut dyn FnMut(&[u8])) -> Result<u32> {
        const BATCH: usize = 32 << 10;
        let args = [Arg::Fd(handle), Arg::Number(cookie.into()), Arg::Number(size.into())];
        self.call(handle.caller, Call::Readdir, &args, |job| {
            job.tree.directory(job.descriptors.get(handle)?.inode)?;
            let directory = job.directory_stream(handle)?;
            job.prepare_listing(handle.caller, directory, cookie)?;
            let end = job.listing_end(handle, directory, cookie)?;

            let mut room = size as usize;
            let mut batch = Vec::with_capacity(room.min(BATCH) + 512);
            for entry in job.listing(handle.caller, directory, cookie..end)? {
                batch.extend_from_slice(&entry.next_cookie.to_le_bytes());
                batch.extend_from_slice(&u64::from(entry.inode.number()).to_le_bytes());
                batch.extend_from_slice(&(entry.name.len() as u32).to_le_bytes());
                batch.extend_from_slice(&wasi_file_type(job.tree[entry.inode].file_type()).to_le_bytes());
                batch.extend_from_slice(entry.name);
                if batch.len() >= room {
                    batch.truncate(room);
                    break;
                }
                if batch.len() >= BATCH {
                    sink(&batch);
                    room -= batch.len();
                    batch.clear();
                }
            }
            sink(&batch);
            Ok(size - (room - batch.len()) as u32)
        })
    }

    /// The directory that a descriptor lists. Permission was checked when it was opened.
    fn directory_stream(&self, handle: Handle) -> Result<InodeId> {
        let file = self.descriptors.get(handle)?;
        if !self.tree[file.inode].is_directory() || !file.how.contains(OpenFlags::READ) {
            return Err(Errno::Ebadf);
        }
        self.require_thread_safe(handle.caller, file.inode)?;
        Ok(file.inode)
    }

    /// Only the call that starts a listing counts as reading the directory.
    fn prepare_listing(&mut self, caller: Caller, directory: InodeId, cookie: u64) -> Result<()> {
        if cookie == 0 { self.tree.list(directory) } else { self.tree.load(directory) }?;
        let day = |time: i64| time.div_euclid(NANOSECONDS_PER_DAY);
        let sets_time = cookie == 0
            && match self.tree.kind(directory).directory_atime {
                DirectoryAtime::OnRead => true,
                DirectoryAtime::Daily => day(self.now()) != day(self.tree[directory].times.access),
                DirectoryAtime::OnOpen | DirectoryAtime::Never => false,
            };
        if sets_time {
            self.note_access(caller, directory);
        }
        Ok(())
    }

    /// WASI's listings leave out the names that come later, or a program that makes a file for each one
    /// that it lists would never end.
    fn listing_end(&mut self, handle: Handle, directory: InodeId, cookie: u64) -> Result<u64> {
        let file = self.descriptors.get_mut(handle)?;
        if cookie == 0 || cookie > file.listing_end {
            file.listing_end = self.tree.directory(directory)?.entries.end();
        }
        Ok(file.listing_end)
    }

    /// What the caller sees of a loaded directory. One that was removed has nothing.
    fn listing(&self, caller: Caller, id: InodeId, cookies: Range<u64>) -> Result<impl Iterator<Item = Listed<'_>>> {
        let (directory, Range { start, end }) = (self.tree.directory(id)?, cookies);
        let dots = [(&b"."[..], id, 1), (b"..", directory.parent, FIRST_COOKIE)]
            .map(|(name, inode, next_cookie)| Listed { name, inode, locale: Locale::SYSTEM, next_cookie });
        let dots = dots.into_iter().filter(move |dot| start < dot.next_cookie && self.tree[id].links > 0);

        let only_usable = self.tree.kind(id).root_lists_only_usable && self.tree.is_mount_root(id);
        let shown = move |entry: &DirectoryEntry| {
            let is_usable = || self.user(caller).may(Access::USE, &self.tree[entry.inode]);
            !self.tree.is_unlisted(id, entry) && (!only_usable || is_usable())
        };
        let entries = directory.entries.from(start).take_while(move |(_, next_cookie)| *next_cookie <= end);
        let entries = entries.filter(move |(entry, _)| shown(entry));
        Ok(dots.chain(entries.map(|(entry, next_cookie)| Listed {
            name: &entry.name,
            inode: entry.inode,
            locale: entry.locale,
            next_cookie,
        })))
    }
}

/// WASI 0.1's number for a type. It has none for a FIFO.
pub fn wasi_file_type(file_type: FileType) -> u32 {
    match file_type {
        FileType::Fifo => 0,
        FileType::CharacterDevice => 2,
        FileType::Directory => 3,
        FileType::File => 4,
        FileType::DatagramSocket => 5,
        FileType::StreamSocket => 6,
        FileType::Symlink => 7,
    }
}

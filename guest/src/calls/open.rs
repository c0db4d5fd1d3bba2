use crate::Result;
use crate::calls::create::DEFAULT_FILE_MODE;
use crate::embedder_types::Caller;
use crate::job::{Access, Arg, At, Follow, Job, Last, OpenFile, Opened, Quoted};
use crate::rules::calls::Call;
use crate::rules::kinds::DirectoryAtime;
use crate::tree::{Body, Claim, Contents, Device, InodeId};
use crate::types::{Errno, OpenFlags};

impl Job {
    /// Opens a file. `mode` is that of a new one.
    pub fn open(&mut self, at: At, how: OpenFlags, mode: Option<u16>) -> Result<Opened> {
        let mode = mode.unwrap_or(DEFAULT_FILE_MODE);
        let call = if how.contains(OpenFlags::DIRECTORY) { Call::Opendir } else { Call::Open };
        let args = [Arg::Path(at), Arg::Flags(how), Arg::Mode(mode)];
        self.call(at.caller, call, &args[..2 + usize::from(how.contains(OpenFlags::CREATE))], |job| {
            if how.contains(OpenFlags::CREATE | OpenFlags::DIRECTORY) {
                return Err(Errno::Einval);
            }
            job.require_descriptors(at.caller, 1)?;
            let id = match job.find_or_create(at, how, mode) {
                Err(Errno::Estale) if job.tree.has_live_images() => {
                    job.tree.begin_period();
                    job.find_or_create(at, how, mode)
                }
                found => found,
            }?;

            let mut file = OpenFile::new(id, job.effective_flags(at.caller, id, how), job.spelling(at));
            file.charset = job.charset(at.caller);
            if let Body::Fifo(pipe) = &job.tree[id].body {
                let one_way = how.contains(OpenFlags::READ) != how.contains(OpenFlags::WRITE);
                let waits = one_way && pipe.partners(how).open == 0 && !how.contains(OpenFlags::NONBLOCK);
                file.partners_seen = waits.then_some(pipe.partners(how).opened);
                if waits && job.tree[id].origin().is_some() && at.caller != Caller::Embedder {
                    let reason = "the job has its own copy, which only its own threads can open";
                    job.platform.warn(&format!(
                        "waiting for the other end of the FIFO {}: {reason}",
                        Quoted(&file.path.tidy())
                    ));
                }
            }
            if job.tree[id].is_directory() && job.tree.kind(id).directory_atime == DirectoryAtime::OnOpen {
                job.note_access(at.caller, id);
            }
            Ok(Opened { waits: file.partners_seen.is_some(), fd: job.install(at.caller, file) })
        })
    }

    fn find_or_create(&mut self, at: At, how: OpenFlags, mode: u16) -> Result<InodeId> {
        let creates = how.contains(OpenFlags::CREATE);
        let exclusive = creates && how.contains(OpenFlags::EXCLUSIVE);
        let follow = match (creates, exclusive || how.contains(OpenFlags::NO_FOLLOW)) {
            (false, false) => Follow::Last,
            (false, true) => Follow::NotLast,
            (true, false) => Follow::ToCreate,
            (true, true) => Follow::Never,
        };
        let place = self.walk(at, follow)?;
        if creates && place.trailing_slash && place.last == Last::Name {
            return Err(Errno::Eisdir);
        }
        if creates && place.occupant(&self.tree)?.is_none() {
            self.require_thread_safe(at.caller, place.parent)?;
            self.require_writable(place.parent)?;
            return self.create(at.caller, &place, Body::File(Contents::default()), mode);
        }

        let id = place.existing(&self.tree)?;
        self.require_thread_safe(at.caller, id)?;
        if exclusive {
            return Err(Errno::Eexist);
        }
        self.require_openable(at.caller, id, how)?;
        if how.contains(OpenFlags::TRUNCATE) && matches!(self.tree[id].body, Body::File(_)) {
            return self.resize(at.caller, id, 0, how).map(|()| id);
        }
        self.tree.check_file(id)?;
        if self.tree[id].claim == Claim::Unread {
            self.tree[id].claim = Claim::Pending;
        }
        Ok(id)
    }

    fn require_openable(&self, caller: Caller, id: InodeId, how: OpenFlags) -> Result<()> {
        let writes = how.intersects(OpenFlags::WRITE | OpenFlags::TRUNCATE);
        let body = &self.tree[id].body;
        match body {
            Body::Directory(_) if writes || how.contains(OpenFlags::CREATE) => return Err(Errno::Eisdir),
            Body::Directory(_) => {}
            _ if how.contains(OpenFlags::DIRECTORY) => return Err(Errno::Enotdir),
            Body::Symlink(_) => return Err(Errno::Eloop),
            Body::File(_) if writes => self.require_writable(id)?,
            Body::Stream(_) => return Ok(()),
            _ => {}
        }
        if how.contains(OpenFlags::READ) {
            self.require_access(caller, Access::READ, id)?;
        }
        if writes {
            self.require_access(caller, Access::WRITE, id)?;
        }
        let only_writes_now = how.contains(OpenFlags::WRITE | OpenFlags::NONBLOCK) && !how.contains(OpenFlags::READ);
        match body {
            Body::Device(Device::NULL | Device::ZERO | Device::FULL | Device::TERMINAL) => Ok(()),
            Body::Device(Device::RANDOM | Device::URANDOM) => Ok(()),
            Body::Device(_) => Err(Errno::Enxio),
            Body::Fifo(pipe) if only_writes_now && pipe.readers.open == 0 => Err(Errno::Enxio),
            _ => Ok(()),
        }
    }

    /// The flags that the open file keeps.
    fn effective_flags(&self, caller: Caller, id: InodeId, mut how: OpenFlags) -> OpenFlags {
        if caller != Caller::Native || self.profile.large_file_implied {
            how |= OpenFlags::LARGE_FILE;
        }
        // WASI programs list directories that they opened without asking for any rights.
        if self.tree[id].is_directory() && self.user(caller).may(Access::READ, &self.tree[id]) {
            how |= OpenFlags::READ;
        }
        how.difference(OpenFlags::CREATE | OpenFlags::EXCLUSIVE | OpenFlags::TRUNCATE | OpenFlags::NO_FOLLOW)
    }
}

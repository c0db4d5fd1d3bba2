use crate::Result;
use crate::embedder_types::StreamAction;
use crate::job::{Arg, Handle, Job, Target};
use crate::rules::calls::Call;
use crate::tree::{Body, Contents, Device};
use crate::types::{Errno, Whence};

impl Job {
    /// Moves the offset, and returns it.
    pub fn lseek(&mut self, handle: Handle, offset: i64, whence: Whence) -> Result<u64> {
        let shown = ["SEEK_SET", "SEEK_CUR", "SEEK_END", "SEEK_DATA", "SEEK_HOLE"][whence as usize];
        self.call(handle.caller, Call::Lseek, &[Arg::Fd(handle), Arg::Number(offset.into()), Arg::Word(shown)], |job| {
            let id = job.object(Target::Open(handle))?;
            if let Some(sought) = job.act_on_stream(id, StreamAction::Seek((offset, whence))) {
                return sought;
            }
            let current = job.descriptors.get(handle)?.offset;
            let from =
                |base: u64| base.checked_add_signed(offset).filter(|&sum| sum <= i64::MAX as u64).ok_or(Errno::Einval);
            let new = match (&job.tree[id].body, whence) {
                (Body::Fifo(_) | Body::Socket(_) | Body::Stream(_) | Body::Device(Device::TERMINAL), _) => {
                    return Err(Errno::Espipe);
                }
                (Body::Directory(_), _) if handle.caller.is_wasi() => return Err(Errno::Ebadf),
                (Body::Device(_), _) => 0,
                (_, Whence::Start) => from(0)?,
                (_, Whence::Current) => from(current)?,
                (Body::File(contents), Whence::End) => from(contents.size())?,
                (Body::File(contents), _) => job.seek_data_or_hole(contents, offset, whence)?,
                _ => return Err(Errno::Einval),
            };
            job.descriptors.get_mut(handle)?.offset = new;
            Ok(new)
        })
    }

    fn seek_data_or_hole(&self, contents: &Contents, offset: i64, whence: Whence) -> Result<u64> {
        let mut offset = u64::try_from(offset).ok().filter(|&offset| offset < contents.size()).ok_or(Errno::Enxio)?;
        let next_data = |offset| contents.next_data(&*self.tree.images, offset);
        if whence == Whence::Data {
            return next_data(offset)?.map(|run| run.start).ok_or(Errno::Enxio);
        }
        while let Some(run) = next_data(offset)?.filter(|run| run.start == offset) {
            offset = run.end;
        }
        Ok(offset)
    }
}

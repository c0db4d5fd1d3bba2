use crate::Result;
use crate::job::{Arg, Job, Target};
use crate::rules::calls::Call;
use crate::rules::{ACL_MAX, PIPE_BUF};
use crate::tree::{Body, InodeId};
use crate::types::{Errno, FileType, PathconfName};

/// The size of a terminal's line, and of its input queue.
const TERMINAL_QUEUE: usize = 255;

impl Job {
    /// `pathconf` or `fpathconf`, by the form of the target.
    pub fn pathconf(&mut self, target: Target, name: PathconfName) -> Result<u32> {
        let call = if matches!(target, Target::Open(_)) { Call::Fpathconf } else { Call::Pathconf };
        self.call(target.caller(), call, &[target.into(), shown(name)], |job| {
            let id = job.find(target)?;
            let name = match name {
                PathconfName::Number(number) => job.profile.pathconf_name(number).unwrap_or(name),
                _ => name,
            };
            if name != PathconfName::ThreadSafe {
                job.require_thread_safe(target.caller(), id)?;
            }
            job.configured_value(id, name).map(|value| value as u32).ok_or(Errno::Einval)
        })
    }

    /// None where the name does not apply.
    fn configured_value(&self, id: InodeId, name: PathconfName) -> Option<usize> {
        // A file is on its directory's filesystem, so its own kind answers for that directory too.
        let kind = self.tree.kind(id);
        match name {
            _ if matches!(self.tree[id].body, Body::Socket(_)) => None,
            PathconfName::ChownRestricted | PathconfName::NoTrunc | PathconfName::Acl => Some(1),
            PathconfName::LinkMax => Some(kind.link_max as usize),
            PathconfName::MaxCanon | PathconfName::MaxInput => self.is_terminal(id).then_some(TERMINAL_QUEUE),
            PathconfName::Vdisable => self.is_terminal(id).then_some(0),
            PathconfName::NameMax => Some(kind.names.name_max()),
            PathconfName::PathMax => Some(self.profile.path_max),
            PathconfName::PipeBuf => {
                matches!(self.file_type(id), FileType::Fifo | FileType::Directory).then_some(PIPE_BUF)
            }
            PathconfName::AclMax => Some(ACL_MAX),
            PathconfName::ThreadSafe => Some(kind.thread_safe.into()),
            PathconfName::Number(_) => None,
        }
    }
}

fn shown(name: PathconfName) -> Arg<'static> {
    Arg::Word(match name {
        PathconfName::ChownRestricted => "PC_POSIX_CHOWN_RESTRICTED",
        PathconfName::LinkMax => "PC_LINK_MAX",
        PathconfName::MaxCanon => "PC_MAX_CANON",
        PathconfName::MaxInput => "PC_MAX_INPUT",
        PathconfName::NameMax => "PC_NAME_MAX",
        PathconfName::NoTrunc => "PC_POSIX_NO_TRUNC",
        PathconfName::PathMax => "PC_PATH_MAX",
        PathconfName::PipeBuf => "PC_PIPE_BUF",
        PathconfName::Vdisable => "PC_POSIX_VDISABLE",
        PathconfName::Acl => "PC_ACL",
        PathconfName::AclMax => "PC_ACL_MAX",
        PathconfName::ThreadSafe => "PC_THREAD_SAFE",
        PathconfName::Number(number) => return Arg::Number(number.into()),
    })
}

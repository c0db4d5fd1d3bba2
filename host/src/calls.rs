//! The calls of `wit/calls.wit`, made by the embedder as the job's programs would make them.
//!
//! Unlike [`Fs`](crate::fs::Fs), these use the programs' descriptors, user, working directory and
//! CCSID; they meet faults and ENOTSAFE, and are traced. They never wait: a read that would gets
//! EAGAIN, or EWOULDBLOCK on a socket. The WIT file lists each call's errors.
//!
//! ```
//! use sandtree::{Errno, Job, Profile};
//!
//! let job = Job::builder().profile(Profile::IbmI).threads(2).build()?;
//! let calls = job.calls();
//! calls.symlink(b"target", b"/home/link")?;
//! assert_eq!(calls.readlink(b"/home/link", 3)?.bytes, b"tar");
//! assert_eq!(calls.opendir(b"/QDLS"), Err(Errno::Enotsafe));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::instance::Calls;
use crate::job::Job;
use crate::wit::Caller;
pub use crate::wit::types::{
    AclEntry, Directions, Dirent, Errno, Explanation, Fd, FileType, LinkTarget, NewTime, OpenFlags, PathconfName,
    Principal, Reason, SocketType, Stat, Timestamp, Whence,
};

impl Job {
    /// The calls as a program makes them.
    pub fn calls(&self) -> Calls<'_> {
        Calls(self.instance().entry(Caller::Native, 0))
    }
}

impl Calls<'_> {
    /// Gives the profile's number for an error, and any reason code that the named call adds.
    pub fn explain(self, call: &str, errno: Errno) -> Explanation {
        // A broken job can no longer say what its profile is.
        self.try_explain(call, errno).unwrap_or_else(|_| Explanation {
            name: errno.name().into(),
            code: errno.wasi_number(),
            message: errno.message().into(),
            reason: None,
        })
    }
}

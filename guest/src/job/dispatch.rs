//! What surrounds every call: faults before it, and the trace after it.

use crate::Result;
use crate::embedder_types::{Caller, TraceEvent};
use crate::job::faults::Subject;
use crate::job::trace::{self, Traced};
use crate::job::{Arg, Job};
use crate::rules::calls::Call;
use crate::tree::Body;
use crate::types::Errno;

/// What was seen before a call, since the call may close or move it.
struct Watch {
    injected: Option<Errno>,
    event: Option<TraceEvent>,
}

impl Job {
    /// Makes a call. `args` are what faults match and the trace shows; unwatched, nothing reads them.
    #[inline]
    pub(crate) fn call<T: Traced>(
        &mut self,
        caller: Caller,
        call: Call,
        args: &[Arg],
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.tree.has_live_images() && (call == Call::Readdir || args.iter().any(|arg| matches!(arg, Arg::Path(_))))
        {
            self.tree.pass_time(self.platform.monotonic());
        }
        let watched = (self.tracing || !self.faults.is_empty()) && caller != Caller::Embedder;
        let watch = watched.then(|| self.watch(call, args));
        let injected = watch.as_ref().and_then(|watch| watch.injected);
        let result = injected.map_or_else(|| body(self), Err);
        // A waiting thread looks again after every other call, which is not worth a line each time.
        let still_waits = || result.as_ref().is_ok_and(Traced::is_wait) && args.iter().any(Arg::is_resumed);
        if let Some(mut event) = watch.and_then(|watch| watch.event).filter(|_| !still_waits()) {
            trace::finish_line(&mut event.line, result.as_ref().map(|value| value as _), injected.is_some());
            self.platform.trace(event);
            self.recorder.iter_mut().for_each(|recorder| recorder.calls += 1);
        }
        result
    }

    #[cold]
    fn watch(&mut self, call: Call, args: &[Arg]) -> Watch {
        let subjects: Vec<_> = args.iter().filter_map(|arg| self.subject(arg)).collect();
        let resumed = args.iter().any(Arg::is_resumed);
        let event = self.tracing.then(|| TraceEvent {
            call: call.name().into(),
            path: subjects.first().map_or(Vec::new(), |subject| subject.path.clone()),
            line: self.start_line(call, args),
            faultable: !resumed && subjects.iter().any(|subject| !subject.is_stream),
        });
        let injected = if resumed { None } else { self.injected_error(call, &subjects) };
        if let (Some(Errno::Econnreset | Errno::Econnaborted | Errno::Etimedout), Some(Arg::Fd(handle))) =
            (injected, args.first())
            && let Ok(file) = self.descriptors.get(*handle)
        {
            self.tree.break_connection(file.inode);
        }
        Watch { injected, event }
    }

    fn subject(&self, arg: &Arg) -> Option<Subject> {
        match *arg {
            Arg::Path(at) => Some(Subject { path: self.spelling(at).tidy(), is_stream: false }),
            Arg::Unnamed(path) => Some(Subject { path: path.into(), is_stream: false }),
            Arg::Fd(handle) => {
                let file = self.descriptors.get(handle).ok()?;
                Some(Subject {
                    path: file.path.tidy(),
                    is_stream: matches!(self.tree[file.inode].body, Body::Stream(_)),
                })
            }
            _ => None,
        }
    }
}

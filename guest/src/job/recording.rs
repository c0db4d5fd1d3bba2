//! Recording a job's changes, for a model of power cuts.

use crate::disk::{self, Event, Recorder};
use crate::embedder_types::{Durability, Effect, Refusal};
use crate::job::{Job, path_refusal, refusal};
use crate::types::Errno;

impl Job {
    /// Starts to record the effects of calls. They are numbered as the trace reports them, so that is turned on.
    pub fn start_recording(&mut self, durability: Durability) {
        (self.recorder, self.tracing) = (Some(Box::new(Recorder::new(durability))), true);
    }

    /// Gives the files that the effects are about, and the effects.
    pub fn end_recording(&mut self) -> Result<(Vec<u8>, Vec<Effect>), Refusal> {
        let recorder = self.recorder.take().ok_or_else(|| refusal("the job is not being recorded".into()))?;
        let message = || "the job wrote too much to record for power cuts: the most is 256 MiB".into();
        recorder.finish().ok_or_else(|| Refusal { errno: Errno::Enomem, message: message() })
    }

    /// Makes the changes of another job's recording.
    pub fn replay(&mut self, recorded: &[u8]) -> Result<(), Refusal> {
        disk::replay(&mut self.tree, recorded).map_err(path_refusal("replay a recording over", b"/"))
    }

    #[inline]
    pub(crate) fn is_recorded(&self) -> bool {
        self.recorder.is_some()
    }

    #[inline]
    pub(crate) fn record(&mut self, event: Event) {
        if let Some(recorder) = &mut self.recorder {
            recorder.record(&self.tree, event);
        }
    }
}

use crate::Result;
use crate::job::{Arg, At, Job, Target};
use crate::rules::calls::Call;

use crate::types::Errno;

const LABEL_MAX: usize = 8;

impl Job {
    /// Sets a file's security label. An empty one removes it.
    pub fn chlabel(&mut self, at: At, label: &str) -> Result<()> {
        self.call(at.caller, Call::Chlabel, &[Arg::Path(at), Arg::Text(label.as_bytes())], |job| {
            let id = job.object_to_change(Target::Path(at))?;
            job.require_writable(id)?;
            if !job.user(at.caller).is_root() {
                return Err(Errno::Eperm);
            }
            if label.len() > LABEL_MAX || !label.bytes().all(|byte| byte.is_ascii_graphic()) {
                return Err(Errno::Einval);
            }
            let now = job.now();
            let old = std::mem::replace(&mut job.tree[id].extras.get_or_insert_default().label, label.into());
            job.tree.note_attributes(id, old != label, now);
            Ok(())
        })
    }
}

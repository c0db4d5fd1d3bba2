//! Ctrl-C, and the SIGTERM with which `timeout`, containers and CI end a command.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

/// Calls `handler` for each such signal, on a thread of its own, with the exit status that stands for it.
pub fn on_interrupt(mut handler: impl FnMut(i32) + Send + 'static) {
    // Without a handler the signals still end the process.
    if let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) {
        std::thread::spawn(move || signals.forever().for_each(|signal| handler(128 + signal)));
    }
}

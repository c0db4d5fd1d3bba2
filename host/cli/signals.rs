//! Ctrl-C, and the SIGTERM with which `timeout`, containers and CI end a command.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::streams;

/// Signals this close together are one: `timeout` sends its to the command, and then to their group.
const ECHO: Duration = Duration::from_millis(500);

static STATUS: OnceLock<u8> = OnceLock::new();
static EXITS: AtomicBool = AtomicBool::new(false);

/// The exit status that stands for the first signal, from before anything has been done about it.
pub fn status() -> Option<u8> {
    STATUS.get().copied()
}

/// For a wait at the terminal, which winding up would not end.
pub fn exit_on_next() {
    EXITS.store(true, Ordering::SeqCst);
}

/// The first signal calls `wind_up` on a thread of its own, with that status.
/// A second one exits at once.
pub fn on_interrupt(wind_up: impl FnOnce(u8) + Send + 'static) {
    // Without a handler the signals still end the process.
    let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        let mut statuses = signals.forever().map(|signal| 128 + signal as u8);
        let (Some(status), first) = (statuses.next(), Instant::now()) else { return };
        if EXITS.load(Ordering::SeqCst) {
            std::process::exit(status.into());
        }
        _ = STATUS.set(status);
        streams::stop_waiting();
        std::thread::spawn(move || wind_up(status));
        if let Some(status) = statuses.find(|_| first.elapsed() > ECHO) {
            std::process::exit(status.into());
        }
    });
}

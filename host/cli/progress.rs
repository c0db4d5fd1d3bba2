//! A line at a terminal for work that takes long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Shorter work shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

/// Does `work`, which may count its bytes on the bar. The line is gone afterwards.
pub fn during<T>(label: String, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let bar = ProgressBar::hidden().with_message(label);
    if !io::stderr().is_terminal() {
        return work(&bar);
    }
    std::thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        let bar = &bar;
        scope.spawn(move || {
            let mut wait = DELAY;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                bar.set_style(style(bar));
                if std::mem::replace(&mut wait, INTERVAL) == DELAY {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                bar.tick();
            }
            bar.finish_and_clear();
        });
        work(bar)
    })
}

fn style(bar: &ProgressBar) -> ProgressStyle {
    let template = match (bar.length(), bar.position()) {
        (Some(_), _) => "{msg} {wide_bar} {bytes} of {total_bytes}",
        (None, 0) => "{msg} {spinner} {elapsed}",
        (None, _) => "{msg} {spinner} {bytes}",
    };
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

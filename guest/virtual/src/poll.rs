//! `wasi:io/poll`, over the runtime's pollables and the job's, and the clock that makes them.

use crate::bindings::exports::wasi::clocks::monotonic_clock as exported_clock;
use crate::bindings::exports::wasi::io::poll::{Guest, GuestPollable, Pollable, PollableBorrow};
use crate::bindings::wasi::clocks::monotonic_clock;
use crate::bindings::wasi::io::poll as runtime;
use crate::file_stream::FileStream;
use crate::{Filesystem, abort};

const DEADLOCK: &str = "the program waits for a FIFO, and there is no other thread to end the wait";

pub enum Event {
    Runtime(runtime::Pollable),
    File(FileStream),
}

impl GuestPollable for Event {
    fn ready(&self) -> bool {
        match self {
            Self::Runtime(pollable) => pollable.ready(),
            Self::File(stream) => stream.is_ready(),
        }
    }

    fn block(&self) {
        match self {
            Self::Runtime(pollable) => pollable.block(),
            Self::File(stream) if stream.is_ready() => {}
            Self::File(_) => abort(DEADLOCK),
        }
    }
}

impl Guest for Filesystem {
    type Pollable = Event;

    /// Nothing changes in the job while its one thread waits, so only the runtime can end a wait.
    fn poll(pollables: Vec<PollableBorrow>) -> Vec<u32> {
        let events = || (0..).zip(pollables.iter().map(PollableBorrow::get::<Event>));
        if events().any(|(_, event)| matches!(event, Event::File(stream) if stream.is_ready())) {
            return events().filter(|(_, event)| event.ready()).map(|(index, _)| index).collect();
        }
        let (indices, awaited): (Vec<u32>, Vec<_>) = events()
            .filter_map(
                |(index, event)| if let Event::Runtime(pollable) = event { Some((index, pollable)) } else { None },
            )
            .unzip();
        if awaited.is_empty() {
            abort(if pollables.is_empty() { "the program polls an empty list" } else { DEADLOCK });
        }
        runtime::poll(&awaited).into_iter().map(|position| indices[position as usize]).collect()
    }
}

impl exported_clock::Guest for Filesystem {
    fn now() -> u64 {
        monotonic_clock::now()
    }

    fn resolution() -> u64 {
        monotonic_clock::resolution()
    }

    fn subscribe_instant(when: u64) -> Pollable {
        Pollable::new(Event::Runtime(monotonic_clock::subscribe_instant(when)))
    }

    fn subscribe_duration(when: u64) -> Pollable {
        Pollable::new(Event::Runtime(monotonic_clock::subscribe_duration(when)))
    }
}

//! Makes running programs look up from their work, to see whether they are to end.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use wasmtime::Engine;

use crate::engines;
use crate::error::{Error, Result};

const TICK: Duration = Duration::from_millis(10);

struct State {
    subscribers: usize,
    ticking: bool,
}

fn state() -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State { subscribers: 0, ticking: false });
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The engines' epochs advance while any of these lives. One OS thread serves them all.
pub struct Ticks(());

impl Ticks {
    pub fn subscribe() -> Result<Self> {
        let mut state = state();
        if !state.ticking {
            thread::Builder::new()
                .name("sandtree ticker".into())
                .spawn(tick)
                .map_err(Error::runtime("start a thread"))?;
            state.ticking = true;
        }
        state.subscribers += 1;
        Ok(Self(()))
    }
}

impl Drop for Ticks {
    fn drop(&mut self) {
        state().subscribers -= 1;
    }
}

fn tick() {
    loop {
        thread::sleep(TICK);
        engines::started_for_programs().iter().for_each(Engine::increment_epoch);
        let mut state = state();
        if state.subscribers == 0 {
            state.ticking = false;
            return;
        }
    }
}

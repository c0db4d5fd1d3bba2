//! Running a program on an OS thread of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fmt, thread};

use event_listener::Listener;
use wasmtime::{Engine, InstancePre, Store, Trap, UpdateDeadline, WasmBacktrace};

use crate::engines::{self, THREAD_STACK};
use crate::program::Linked;
use crate::thread::family::{Family, Launch};
use crate::thread::ticker::Ticks;
use crate::thread::{Context, Limiter};
use crate::{Ending, Error, Job, Program, Result, Thread};

/// How long after its time a thread is given up on. Only a write to a stream that nobody reads holds one up.
const GRACE: Duration = Duration::from_secs(1);

/// A program that is running. Dropping this lets it run on.
pub struct JoinHandle {
    job: Job,
    deadline: Option<Instant>,
    family: Arc<Family>,
}

impl Thread {
    /// Starts a program on an OS thread of its own, within the job's limits on memory and time.
    pub fn spawn(self, program: &Program) -> Result<JoinHandle> {
        let (job, family) = (self.job().clone(), Arc::<Family>::default());
        let deadline = self.context.settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let launch = Launch { program: program.clone(), deadline, family: family.clone(), founder: self.number() };
        self.start(launch)?;
        Ok(JoinHandle { job, deadline, family })
    }

    /// Runs a program, and waits for it. See [`JoinHandle::join`].
    pub fn run(self, program: &Program) -> Result<Ending> {
        self.spawn(program)?.join()
    }

    pub(super) fn start(self, launch: Launch) -> Result<()> {
        let ticks = Ticks::subscribe(engines::programs()?)?;
        let (number, family) = (self.number(), launch.family.clone());
        let launch = self.context.launch.get_or_init(|| launch).clone();
        let (endings, stderr) = (self.job().endings().clone(), self.context.settings.stderr.clone());
        let body = move || {
            // The thread leaves the job here, so whoever joins it finds the job without it.
            let ending = catch_unwind(AssertUnwindSafe(|| self.execute(&launch.program)));
            let ending =
                ending.unwrap_or_else(|_| Err(Error::Runtime(format!("thread {number} panicked in the host"))));
            drop(ticks);
            // The embedder hears only a spawned thread's status, if even that.
            match &ending {
                _ if number == launch.founder => {}
                Ok(trapped @ Ending::Trapped(_)) => {
                    _ = stderr.write(&[format!("sandtree: thread {number} {trapped}\n").as_bytes()])
                }
                Err(error) => _ = stderr.write(&[format!("sandtree: thread {number}: {error}\n").as_bytes()]),
                Ok(_) => {}
            }
            launch.family.members().insert(number, Some(ending));
            endings.announce();
        };
        family.members().insert(number, None);
        let spawned =
            thread::Builder::new().name(format!("sandtree thread {number}")).stack_size(THREAD_STACK).spawn(body);
        spawned
            .map(drop)
            .inspect_err(|_| _ = family.members().remove(&number))
            .map_err(Error::runtime("start a thread"))
    }

    fn execute(self, program: &Program) -> Result<Ending> {
        let job = self.job().clone();
        if let Err(interrupted) = self.context.require_time() {
            return Ok(interrupted.into());
        }
        let mut started = false;
        let result = match &*program.linked {
            Linked::Module(module) => run_module(module, self, &mut started),
            Linked::Component(component) => component.run(self, &mut started),
        };
        job.require_intact()?;
        match result {
            Ok(status) => Ok(Ending::Exited(status)),
            // Code can run, and fail, while an instance is made.
            Err(error) if started || error.is::<Trap>() || error.is::<WasmBacktrace>() => Ok(Ending::of(&error)),
            Err(error) => Err(Error::Program { name: program.name().into(), reason: format!("{error:#}") }),
        }
    }
}

/// The data of a module's `Store`.
pub struct ModuleState {
    pub thread: Thread,
    limiter: Limiter,
}

fn run_module(module: &InstancePre<ModuleState>, thread: Thread, started: &mut bool) -> wasmtime::Result<i32> {
    let (context, limiter) = (thread.context.clone(), Limiter::new(thread.job().limits().memory));
    let mut store =
        new_store(module.module().engine(), context, ModuleState { thread, limiter }, |state| &mut state.limiter);
    let instance = module.instantiate(&mut store)?;
    store.data_mut().thread.memory = instance.get_memory(&mut store, "memory");
    let start = instance.get_typed_func::<(), ()>(&mut store, "_start")?;
    *started = true;
    start.call(&mut store, ()).map(|()| 0)
}

/// A `Store` that keeps to the thread's limits on memory and time.
pub fn new_store<T>(engine: &Engine, context: Arc<Context>, data: T, limiter: fn(&mut T) -> &mut Limiter) -> Store<T> {
    let mut store = Store::new(engine, data);
    store.limiter(move |data| limiter(data));
    store.set_epoch_deadline(1);
    store.epoch_deadline_callback(move |_| Ok(context.require_time().map(|()| UpdateDeadline::Continue(1))?));
    store
}

impl JoinHandle {
    /// Whether the program, and every thread that it spawned, has ended.
    pub fn is_finished(&self) -> bool {
        self.family.members().values().all(Option::is_some)
    }

    /// Waits for the program and every thread that it spawned. Gives the program's ending or, if it
    /// succeeded, that of the first spawned thread which failed and was not joined.
    pub fn join(self) -> Result<Ending> {
        let waiter = self.job.endings().enlist();
        let mut give_up = self.deadline.and_then(|deadline| Some((deadline.checked_add(GRACE)?, Ending::TimedOut)));
        loop {
            let listener = waiter.listen();
            if let Some(outcome) = self.family.outcome() {
                return outcome;
            }
            if self.job.is_stopped() && !matches!(give_up, Some((_, Ending::Stopped))) {
                give_up = Some((Instant::now() + GRACE, Ending::Stopped));
            }
            match give_up {
                Some((time, ending)) if time <= Instant::now() => return Ok(ending),
                Some((time, _)) => _ = listener.wait_deadline(time),
                None => listener.wait(),
            }
        }
    }
}

impl fmt::Debug for JoinHandle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("JoinHandle").finish_non_exhaustive()
    }
}

//! A component that sandtree runs as a command.

use wasmtime::component::Instance;
use wasmtime::{Result, Store, ensure};
use wasmtime_wasi::{p2, p3};

use super::component::{LinkedComponent, State, within_time};
use super::interfaces::Interfaces;
use crate::thread::{Thread, Waiting};

pub struct LinkedCommand {
    component: LinkedComponent,
    is_0_3: bool,
}

impl LinkedCommand {
    pub fn new(bytes: &[u8]) -> Result<Self> {
        let interfaces = Interfaces::of(bytes);
        ensure!(
            interfaces.exports("wasi:cli/run@") || !interfaces.exports("wasi:http/"),
            "it is a `wasi:http` handler, and not a command; use `sandtree serve`"
        );
        let (component, is_0_3) = (LinkedComponent::new(bytes, &interfaces)?, interfaces.exports("wasi:cli/run@0.3."));
        if is_0_3 {
            p3::bindings::CommandIndices::new(component.linked())?;
        } else {
            p2::bindings::CommandIndices::new(component.linked())?;
        }
        Ok(Self { component, is_0_3 })
    }

    /// Runs it to its end, and returns its exit status. Sets `started` once it has been instantiated.
    pub fn run(&self, thread: Thread, started: &mut bool) -> Result<i32> {
        let context = thread.context.clone();
        let mut prepared = self.component.prepare(thread, Waiting::Blocks)?;
        let program = async {
            let instance = prepared.instantiate().await?;
            *started = true;
            Ok(i32::from(self.call(&mut prepared.store, instance).await?.is_err()))
        };
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(within_time(&context, program))
    }

    async fn call(&self, store: &mut Store<State>, instance: Instance) -> Result<Result<(), ()>> {
        if self.is_0_3 {
            let command = p3::bindings::Command::new(&mut *store, &instance)?;
            store.run_concurrent(async |accessor| command.wasi_cli_run().call_run(accessor).await).await?
        } else {
            p2::bindings::Command::new(&mut *store, &instance)?.wasi_cli_run().call_run(store).await
        }
    }
}

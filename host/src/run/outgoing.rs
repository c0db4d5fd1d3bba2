//! `wasi:http` without a network: a program can make requests, and each is denied.

use hyper::{Request, Response};
use wasmtime::component::{Component, Linker, ResourceTable};
use wasmtime_wasi_http::{
    Error, RequestOptions, WasiBody, WasiHttpCtx, WasiHttpCtxView, WasiHttpHooks, WasiHttpView, p2, p3,
};

type Transmission = Box<dyn Future<Output = Result<(), Error>> + Send>;

/// Adds nothing for a component that does not need it, which then starts sooner.
pub fn add_to_linker<T: WasiHttpView + 'static>(linker: &mut Linker<T>, component: &Component) -> wasmtime::Result<()> {
    let (engine, declared) = (component.engine(), component.component_type());
    if declared.imports(engine).any(|(name, _)| name.starts_with("wasi:http/")) {
        p2::add_only_http_to_linker_async(linker)?;
        if engine.get_concurrency_support() {
            p3::add_to_linker(linker)?;
        }
    }
    Ok(())
}

#[derive(Default)]
pub struct Http {
    context: WasiHttpCtx,
    hooks: Denial,
}

impl Http {
    pub fn view<'a>(&'a mut self, table: &'a mut ResourceTable) -> WasiHttpCtxView<'a> {
        WasiHttpCtxView { ctx: &mut self.context, hooks: &mut self.hooks, table }
    }
}

#[derive(Default)]
struct Denial;

impl WasiHttpHooks for Denial {
    fn send_request(
        &mut self,
        _: Request<WasiBody>,
        _: Option<RequestOptions>,
        _: Transmission,
    ) -> Box<dyn Future<Output = Result<(Response<WasiBody>, Transmission), Error>> + Send> {
        Box::new(async { Err(Error::HttpRequestDenied) })
    }
}

//! A component that answers HTTP requests.

use std::fmt;
use std::future::poll_fn;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use http_body_util::BodyExt;
use hyper::body::{Body, Bytes};
use hyper::{Request, Response};
use tokio::sync::watch;
use wasmtime::Store;
use wasmtime::component::{Instance, ResourceTable};
use wasmtime_wasi_http::p2::bindings::http::types::Scheme;
use wasmtime_wasi_http::p2::bindings::{Proxy, ProxyIndices};
use wasmtime_wasi_http::p2::body::{HostOutgoingBody, StreamContext};
use wasmtime_wasi_http::p3::bindings::{Service, ServiceIndices};
use wasmtime_wasi_http::{Error as HttpError, WasiBody, WasiHttpView, p3};

use super::component::{LinkedComponent, State, within_time};
use super::ending::Ending;
use super::interfaces::Interfaces;
use super::ticker::Ticks;
use crate::error::{Error, Result};
use crate::thread::{Context, Launch, Thread, Waiting};
use crate::wit::Errno;

type Answer = Result<Response<WasiBody>, HttpError>;

/// A component that exports a `wasi:http` handler, of WASI 0.2 or 0.3. It is compiled once, and cached as a
/// [`Program`](crate::Program) is. Cloning is cheap.
///
/// ```no_run
/// # async fn serve(request: hyper::Request<hyper::body::Incoming>) -> sandtree::Result<()> {
/// let (handler, jobs) = (sandtree::Handler::from_file("app.wasm")?, sandtree::Job::builder());
///
/// let (reply, response) = tokio::sync::oneshot::channel();
/// let thread = jobs.build()?.thread().build()?;
/// tokio::spawn(async move { handler.handle(thread, request, |answer| _ = reply.send(answer)).await });
/// println!("{:?}", response.await);
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Handler {
    name: Arc<str>,
    component: Arc<LinkedComponent>,
    is_0_3: bool,
}

impl Handler {
    /// Loads a `.wasm` file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(path.to_string_lossy(), std::fs::read(path).map_err(Error::host("read", path))?)
    }

    /// Loads a component. `name` is for messages, and is its first argument unless it is given others.
    pub fn from_bytes(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Self> {
        let (name, bytes) = (name.into(), bytes.as_ref());
        let load = || {
            wasmtime::ensure!(wasmparser::Parser::is_component(bytes), "it is not a component, as a handler must be");
            let interfaces = Interfaces::of(bytes);
            let is_0_3 = interfaces.exports("wasi:http/handler@0.3.");
            wasmtime::ensure!(
                is_0_3 || interfaces.exports("wasi:http/incoming-handler@"),
                "it exports no `wasi:http` handler"
            );
            let component = LinkedComponent::new(bytes, &interfaces)?;
            if is_0_3 {
                ServiceIndices::new(component.linked())?;
            } else {
                ProxyIndices::new(component.linked())?;
            }
            Ok(Self { name: name.as_str().into(), component: Arc::new(component), is_0_3 })
        };
        load().map_err(|error| Error::Program { name, reason: format!("{error:#}") })
    }

    /// The path or name that it was loaded with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Runs a new instance for one request in `thread`, within the job's limits on memory and time. It needs a Tokio
    /// runtime, to which it yields every 10 ms. The request's URI should have its scheme and authority.
    ///
    /// `reply` gets the response as soon as it has its head, or else the error that the handler gives in its place.
    /// The body comes only while this future is polled, and fails if the handler ends before the body does.
    /// The handler's own requests are denied, and it can spawn no threads.
    pub async fn handle(
        &self,
        thread: Thread,
        request: Request<impl Body<Data = Bytes, Error: Into<HttpError>> + Send + 'static>,
        reply: impl FnOnce(Answer) + Send + Sync + 'static,
    ) -> Result<Ending> {
        let (context, _ticks, mut started) = (thread.context.clone(), Ticks::subscribe()?, false);
        let request = request.map(|body| body.map_err(Into::into).boxed_unsync());
        context.launch.get_or_init(|| Arc::new(Exchange { name: self.name.clone(), deadline: thread.deadline() }));
        let status = async {
            let mut prepared = self.component.prepare(thread, Waiting::Yields)?;
            let handling = async {
                let instance = prepared.instantiate().await?;
                started = true;
                if self.is_0_3 {
                    call_0_3(&mut prepared.store, instance, request, reply).await
                } else {
                    call_0_2(&mut prepared.store, instance, request, reply).await
                }
            };
            let handled = within_time(&context, handling).await;
            abort_bodies(prepared.store.data_mut().http().table);
            handled.map(|()| 0)
        };
        let status = status.await;
        Ending::conclude(&context.job, &self.name, status, started)
    }
}

async fn call_0_2(
    store: &mut Store<State>,
    instance: Instance,
    request: Request<WasiBody>,
    reply: impl FnOnce(Answer) + Send + Sync + 'static,
) -> wasmtime::Result<()> {
    let scheme = if request.uri().scheme_str() == Some("https") { Scheme::Https } else { Scheme::Http };
    let mut http = store.data_mut().http();
    let request = http.new_incoming_request(scheme, request)?;
    let reply = http.new_response_outparam_from_callback(|answer| reply(answer.map_err(Into::into)))?;
    Proxy::new(&mut *store, &instance)?.wasi_http_incoming_handler().call_handle(store, request, reply).await
}

async fn call_0_3(
    store: &mut Store<State>,
    instance: Instance,
    request: Request<WasiBody>,
    reply: impl FnOnce(Answer) + Send,
) -> wasmtime::Result<()> {
    let service = Service::new(&mut *store, &instance)?;
    let (request, _) = p3::Request::from_http(store.data_mut().http().hooks, request);
    // The body holds the one receiver, so the channel closes when the body has been sent or given up.
    let (body, held) = watch::channel(());
    let exchange = store.run_concurrent(async move |accessor| {
        let watcher = body.clone();
        let sent = async move {
            watcher.closed().await;
            Ok(())
        };
        let hold = move |frame| {
            let _held = &held;
            frame
        };
        reply(match service.handle(accessor, request).await? {
            Ok(response) => {
                let response = accessor.with(|store| response.into_http(store, sent))?;
                Ok(response.map(|body| body.map_frame(hold).boxed_unsync()))
            }
            Err(code) => {
                drop(hold);
                Err(code.into())
            }
        });
        // A handler returns its response first, and writes the body afterwards.
        body.closed().await;
        poll_fn(|cx| accessor.poll_no_interesting_tasks(cx)).await;
        Ok(())
    });
    exchange.await?
}

/// A body of WASI 0.2 that is dropped with its store just ends, and a client would take a part for the whole.
fn abort_bodies(table: &mut ResourceTable) {
    for body in table.iter_mut().filter_map(|resource| resource.downcast_mut::<HostOutgoingBody>()) {
        std::mem::replace(body, HostOutgoingBody::new(StreamContext::Response, None, 1, 1).0).abort();
    }
}

/// The run of a handler, which has one thread.
struct Exchange {
    name: Arc<str>,
    deadline: Option<Instant>,
}

impl Launch for Exchange {
    fn program_name(&self) -> &str {
        &self.name
    }

    fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    fn spawn(self: Arc<Self>, _: &Context, _: &mut dyn Iterator<Item = &str>) -> Result<u32, Errno> {
        Err(Errno::Enotsup)
    }

    fn try_join(&self, _: u32) -> Result<Option<i32>, Errno> {
        Err(Errno::Esrch)
    }
}

impl fmt::Debug for Handler {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Handler").field(&self.name).finish()
    }
}

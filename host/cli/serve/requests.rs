//! Giving each request a job and a thread, and answering for a handler that does not.

use std::fmt::Display;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use http_body_util::{BodyExt, Full};
use hyper::body::Incoming;
use hyper::header::{CONTENT_TYPE, HOST, HeaderValue, RETRY_AFTER};
use hyper::http::uri::{Authority, Scheme};
use hyper::{Response, StatusCode, Uri, Version};
use sandtree::{Ending, Escaped, Handler, Job, JobBuilder, Output};
use tokio::runtime::Handle;
use tokio::sync::{Semaphore, oneshot};
use wasmtime_wasi_http::{Error, WasiBody};

use super::patience::Impatient;
use crate::options::JobOptions;
use crate::{messages, threads};

/// How long a request waits for a place. A client can have its answer, and ask again, before its handler has ended.
const PLACE_WAIT: Duration = Duration::from_millis(100);

type Request = hyper::Request<Impatient<Incoming>>;
type Reply = oneshot::Sender<Result<Response<WasiBody>, Error>>;

pub enum Jobs {
    Fresh { builder: Box<JobBuilder>, diff: bool },
    Shared(Job),
}

pub struct Requests {
    handler: Handler,
    jobs: Jobs,
    options: JobOptions,
    stdout: Output,
    stderr: Output,
    at_a_time: u32,
    places: Arc<Semaphore>,
    runtime: Handle,
}

impl Requests {
    pub fn new(handler: Handler, jobs: Jobs, options: JobOptions, at_a_time: u32, runtime: Handle) -> Self {
        let places = Arc::new(Semaphore::new(at_a_time as usize));
        Self { handler, jobs, options, stdout: Output::stdout(), stderr: Output::stderr(), at_a_time, places, runtime }
    }

    /// Waits for every handler. One may work on after its answer.
    pub async fn finished(&self) {
        _ = self.places.acquire_many(self.at_a_time).await;
    }

    pub async fn answer(self: &Arc<Self>, mut request: Request, address: SocketAddr) -> Response<WasiBody> {
        let Some(uri) = absolute_uri(&request, address) else {
            return refusal(StatusCode::BAD_REQUEST, "the request needs one Host header, and a path");
        };
        *request.uri_mut() = uri;
        let Ok(Ok(place)) = tokio::time::timeout(PLACE_WAIT, self.places.clone().acquire_owned()).await else {
            return refusal(StatusCode::SERVICE_UNAVAILABLE, "too many requests at a time");
        };

        // A query may hold a secret.
        let label = Arc::<str>::from(format!("{} {}", request.method(), Escaped(request.uri().path().as_bytes())));
        let ((reply, replied), this, own_label) = (oneshot::channel(), self.clone(), label.clone());
        let handling = self.runtime.spawn(async move {
            let failure = this.handle(request, reply, &own_label).await;
            drop(place);
            failure.unwrap_or_else(|error| Some(fail(&own_label, format_args!("{error:#}"))))
        });
        let status = match replied.await {
            Ok(Ok(response)) => return response,
            Ok(Err(error)) => {
                fail(&label, format_args!("answered with an error: {}", Escaped(error.to_string().as_bytes())))
            }
            Err(_) => handling.await.ok().flatten().unwrap_or_else(|| fail(&label, "ended without a response")),
        };
        refusal(
            status,
            if status == StatusCode::GATEWAY_TIMEOUT { "the handler timed out" } else { "the handler failed" },
        )
    }

    /// Runs the handler to its end. If that is a failure, logs it and gives the status that stands for it.
    async fn handle(&self, request: Request, reply: Reply, label: &str) -> Result<Option<StatusCode>> {
        let job = match &self.jobs {
            Jobs::Fresh { builder, .. } => builder.build()?,
            Jobs::Shared(job) => job.clone(),
        };
        let mut thread = self.options.thread(&job, self.handler.name().as_ref());
        let thread = thread.stdout(self.stdout.clone()).stderr(self.stderr.clone()).build()?;
        let ending = threads::explain(self.handler.handle(thread, request, |answer| _ = reply.send(answer)).await)?;
        if let Jobs::Fresh { diff: true, .. } = self.jobs {
            job.changes()?.iter().for_each(|change| messages::post_note(format_args!("{label}: {change}")));
        }
        Ok(match ending {
            Ending::Exited(0) => None,
            Ending::TimedOut => {
                fail(label, threads::timed_out(&job));
                Some(StatusCode::GATEWAY_TIMEOUT)
            }
            // The further lines of a trap are its backtrace.
            ending => Some(fail(label, ending.to_string().lines().next().unwrap_or_default())),
        })
    }
}

fn fail(label: &str, cause: impl Display) -> StatusCode {
    messages::post_error(format_args!("{label}: {cause}"));
    StatusCode::INTERNAL_SERVER_ERROR
}

/// A handler is told the scheme and the authority, which HTTP/1 leaves out of a request's line.
fn absolute_uri(request: &Request, address: SocketAddr) -> Option<Uri> {
    let (mut parts, mut hosts) = (request.uri().clone().into_parts(), request.headers().get_all(HOST).iter());
    let host = match (hosts.next(), hosts.next()) {
        (Some(host), None) => Authority::try_from(host.as_bytes()),
        (None, _) if request.version() == Version::HTTP_10 => address.to_string().parse(),
        _ => return None,
    };
    parts.authority.get_or_insert(host.ok()?);
    parts.scheme = Some(Scheme::HTTP);
    Uri::from_parts(parts).ok()
}

/// An answer of the server's own.
pub fn refusal(status: StatusCode, why: &str) -> Response<WasiBody> {
    let mut response = Response::new(Full::from(format!("{status}: {why}\n")).map_err(Error::from).boxed_unsync());
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("text/plain"));
    if status == StatusCode::SERVICE_UNAVAILABLE {
        response.headers_mut().insert(RETRY_AFTER, HeaderValue::from_static("1"));
    }
    response
}

//! Accepting clients, and speaking HTTP/1 with them within limits.

use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};

use super::patience::Impatient;
use super::requests::{Requests, refusal};
use crate::messages;

const CONNECTIONS_MAX: u32 = 4096;

/// Of a request's line and headers together.
const HEAD_MAX: usize = 64 << 10;

/// How long a connection beyond the limit has to ask, and to hear that it is refused.
const CROWDED_IDLE: Duration = Duration::from_secs(1);

/// Accepting fails while the process is out of descriptors, and would fail again at once.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// The usual backlog of 128 would make a burst of clients wait a second for their retransmission.
pub fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    socket.listen(CONNECTIONS_MAX)
}

/// Serves until `closing` changes, and then until every connection has had its answer.
pub async fn serve(
    listener: TcpListener,
    requests: Arc<Requests>,
    idle: Option<Duration>,
    closing: watch::Receiver<bool>,
) {
    let (places, mut own_closing) = (Arc::new(Semaphore::new(CONNECTIONS_MAX as usize)), closing.clone());
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            _ = own_closing.changed() => break,
        };
        match accepted {
            Ok((stream, _)) => {
                let place = places.clone().try_acquire_owned().ok();
                tokio::spawn(converse(stream, place, requests.clone(), idle, closing.clone()));
            }
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
            Err(error) => {
                messages::post_error(format_args!("cannot accept a connection: {error}"));
                tokio::time::sleep(ACCEPT_PAUSE).await;
            }
        }
    }
    drop(listener);
    _ = places.acquire_many(CONNECTIONS_MAX).await;
}

/// What goes wrong here is the client's doing, and hyper tells it so if it can.
async fn converse(
    stream: TcpStream,
    place: Option<OwnedSemaphorePermit>,
    requests: Arc<Requests>,
    idle: Option<Duration>,
    mut closing: watch::Receiver<bool>,
) {
    let Ok(address) = stream.set_nodelay(true).and_then(|()| stream.local_addr()) else { return };
    let (has_place, requests) = (place.is_some(), &requests);
    let idle = if has_place { idle } else { Some(CROWDED_IDLE) };
    let service = service_fn(|request: Request<_>| async move {
        Ok::<_, Infallible>(if has_place {
            requests.answer(request.map(|body| Impatient::new(body, idle)), address).await
        } else {
            refusal(StatusCode::SERVICE_UNAVAILABLE, "too many connections")
        })
    });
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(idle).max_header_size(HEAD_MAX).keep_alive(has_place);
    // A client such as netcat closes its side once it has asked.
    http.half_close(true);
    let mut connection = pin!(http.serve_connection(TokioIo::new(Impatient::new(stream, idle)), service));
    tokio::select! {
        biased;
        _ = &mut connection => return,
        _ = closing.changed() => connection.as_mut().graceful_shutdown(),
    }
    _ = connection.await;
}

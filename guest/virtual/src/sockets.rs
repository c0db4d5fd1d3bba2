//! `wasi:sockets`, denied as under `sandtree run`. Language runtimes import it whether or not it is used.

use crate::Filesystem;
use crate::bindings::exports::wasi::io::error::ErrorBorrow;
use crate::bindings::exports::wasi::io::poll::Pollable;
use crate::bindings::exports::wasi::io::streams::{InputStream, OutputStream};
use crate::bindings::exports::wasi::sockets::network::{
    self, ErrorCode, IpAddress, IpAddressFamily, IpSocketAddress, Network, NetworkBorrow,
};
use crate::bindings::exports::wasi::sockets::{
    instance_network, ip_name_lookup, tcp, tcp_create_socket, udp, udp_create_socket,
};

type Answer<T> = Result<T, ErrorCode>;

/// A network that leads nowhere.
pub struct Nowhere;

impl network::GuestNetwork for Nowhere {}

impl network::Guest for Filesystem {
    type Network = Nowhere;

    fn network_error_code(_error: ErrorBorrow) -> Option<ErrorCode> {
        None
    }
}

impl instance_network::Guest for Filesystem {
    fn instance_network() -> Network {
        Network::new(Nowhere)
    }
}

impl ip_name_lookup::Guest for Filesystem {
    type ResolveAddressStream = Never;

    fn resolve_addresses(_network: NetworkBorrow, _name: String) -> Answer<ip_name_lookup::ResolveAddressStream> {
        Err(ErrorCode::PermanentResolverFailure)
    }
}

impl tcp_create_socket::Guest for Filesystem {
    fn create_tcp_socket(_family: IpAddressFamily) -> Answer<tcp::TcpSocket> {
        Err(ErrorCode::AccessDenied)
    }
}

impl udp_create_socket::Guest for Filesystem {
    fn create_udp_socket(_family: IpAddressFamily) -> Answer<udp::UdpSocket> {
        Err(ErrorCode::AccessDenied)
    }
}

impl tcp::Guest for Filesystem {
    type TcpSocket = Never;
}

impl udp::Guest for Filesystem {
    type UdpSocket = Never;
    type IncomingDatagramStream = Never;
    type OutgoingDatagramStream = Never;
}

/// A resource that is never made, so that none of its methods can be called.
pub enum Never {}

macro_rules! never {
    ($($resource:path { $($name:ident($($type:ty),*) -> $answer:ty;)* })*) => {$(
        impl $resource for Never {
            $(fn $name(&self $(, _: $type)*) -> $answer {
                match *self {}
            })*
        }
    )*};
}

never! {
    ip_name_lookup::GuestResolveAddressStream {
        resolve_next_address() -> Answer<Option<IpAddress>>;
        subscribe() -> Pollable;
    }
    tcp::GuestTcpSocket {
        start_bind(NetworkBorrow, IpSocketAddress) -> Answer<()>;
        finish_bind() -> Answer<()>;
        start_connect(NetworkBorrow, IpSocketAddress) -> Answer<()>;
        finish_connect() -> Answer<(InputStream, OutputStream)>;
        start_listen() -> Answer<()>;
        finish_listen() -> Answer<()>;
        accept() -> Answer<(tcp::TcpSocket, InputStream, OutputStream)>;
        local_address() -> Answer<IpSocketAddress>;
        remote_address() -> Answer<IpSocketAddress>;
        is_listening() -> bool;
        address_family() -> IpAddressFamily;
        set_listen_backlog_size(u64) -> Answer<()>;
        keep_alive_enabled() -> Answer<bool>;
        set_keep_alive_enabled(bool) -> Answer<()>;
        keep_alive_idle_time() -> Answer<u64>;
        set_keep_alive_idle_time(u64) -> Answer<()>;
        keep_alive_interval() -> Answer<u64>;
        set_keep_alive_interval(u64) -> Answer<()>;
        keep_alive_count() -> Answer<u32>;
        set_keep_alive_count(u32) -> Answer<()>;
        hop_limit() -> Answer<u8>;
        set_hop_limit(u8) -> Answer<()>;
        receive_buffer_size() -> Answer<u64>;
        set_receive_buffer_size(u64) -> Answer<()>;
        send_buffer_size() -> Answer<u64>;
        set_send_buffer_size(u64) -> Answer<()>;
        subscribe() -> Pollable;
        shutdown(tcp::ShutdownType) -> Answer<()>;
    }
    udp::GuestUdpSocket {
        start_bind(NetworkBorrow, IpSocketAddress) -> Answer<()>;
        finish_bind() -> Answer<()>;
        stream(Option<IpSocketAddress>) -> Answer<(udp::IncomingDatagramStream, udp::OutgoingDatagramStream)>;
        local_address() -> Answer<IpSocketAddress>;
        remote_address() -> Answer<IpSocketAddress>;
        address_family() -> IpAddressFamily;
        unicast_hop_limit() -> Answer<u8>;
        set_unicast_hop_limit(u8) -> Answer<()>;
        receive_buffer_size() -> Answer<u64>;
        set_receive_buffer_size(u64) -> Answer<()>;
        send_buffer_size() -> Answer<u64>;
        set_send_buffer_size(u64) -> Answer<()>;
        subscribe() -> Pollable;
    }
    udp::GuestIncomingDatagramStream {
        receive(u64) -> Answer<Vec<udp::IncomingDatagram>>;
        subscribe() -> Pollable;
    }
    udp::GuestOutgoingDatagramStream {
        check_send() -> Answer<u64>;
        send(Vec<udp::OutgoingDatagram>) -> Answer<u64>;
        subscribe() -> Pollable;
    }
}

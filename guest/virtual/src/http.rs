//! `wasi:http`: the runtime's, wrapped so that its streams and pollables mix with the job's.

use crate::Filesystem;
use crate::bindings::exports::sandtree::compose::exchange;
use crate::bindings::exports::wasi::http::outgoing_handler;
use crate::bindings::exports::wasi::http::types::{
    self, ErrorCode, Fields, FutureIncomingResponse, FutureTrailers, HeaderError, IncomingBody, IncomingRequest,
    IncomingResponse, Method, OutgoingBody, OutgoingRequest, OutgoingResponse, RequestOptions, ResponseOutparam,
    Scheme,
};
use crate::bindings::exports::wasi::io::error::ErrorBorrow;
use crate::bindings::exports::wasi::io::poll::Pollable;
use crate::bindings::exports::wasi::io::streams::{InputStream, OutputStream};
use crate::bindings::sandtree::compose::exchange as mailbox;
use crate::bindings::wasi::http::outgoing_handler::handle;
use crate::bindings::wasi::http::types as runtime;
use crate::poll::Event;
use crate::streams::{Cause, Input, Output};

type Answer<T = (), E = ()> = Result<T, E>;
type Entries = Vec<(String, Vec<u8>)>;

impl exchange::Guest for Filesystem {
    fn request() -> IncomingRequest {
        IncomingRequest::new(mailbox::request())
    }

    fn reply() -> ResponseOutparam {
        ResponseOutparam::new(mailbox::reply())
    }
}

impl outgoing_handler::Guest for Filesystem {
    fn handle(request: OutgoingRequest, options: Option<RequestOptions>) -> Answer<FutureIncomingResponse, ErrorCode> {
        handle(request.into_inner(), options.map(RequestOptions::into_inner)).map(FutureIncomingResponse::new)
    }
}

impl types::Guest for Filesystem {
    type Fields = runtime::Fields;
    type IncomingRequest = runtime::IncomingRequest;
    type OutgoingRequest = runtime::OutgoingRequest;
    type RequestOptions = runtime::RequestOptions;
    type ResponseOutparam = runtime::ResponseOutparam;
    type IncomingResponse = runtime::IncomingResponse;
    type IncomingBody = runtime::IncomingBody;
    type FutureTrailers = runtime::FutureTrailers;
    type OutgoingResponse = runtime::OutgoingResponse;
    type OutgoingBody = runtime::OutgoingBody;
    type FutureIncomingResponse = runtime::FutureIncomingResponse;

    fn http_error_code(error: ErrorBorrow) -> Option<ErrorCode> {
        if let Cause::Runtime(error) = error.get() { runtime::http_error_code(error) } else { None }
    }
}

/// Implements each resource for the runtime's own. In a body, its name and `Self` lead to the runtime's methods.
macro_rules! wrap {
    ($($guest:ident for $own:ident { $($name:ident($($params:tt)*) -> $answer:ty = $body:expr;)* })*) => {$(
        impl types::$guest for runtime::$own {
            $(fn $name($($params)*) -> $answer {
                $body
            })*
        }
    )*};
}

wrap! {
    GuestFields for Fields {
        new() -> Self = Self::new();
        from_list(entries: Entries) -> Answer<Fields, HeaderError> = Self::from_list(&entries).map(Fields::new);
        get(&self, name: String) -> Vec<Vec<u8>> = self.get(&name);
        has(&self, name: String) -> bool = self.has(&name);
        set(&self, name: String, values: Vec<Vec<u8>>) -> Answer<(), HeaderError> = self.set(&name, &values);
        delete(&self, name: String) -> Answer<(), HeaderError> = self.delete(&name);
        append(&self, name: String, value: Vec<u8>) -> Answer<(), HeaderError> = self.append(&name, &value);
        entries(&self) -> Entries = self.entries();
        clone(&self) -> Fields = Fields::new(self.clone());
    }
    GuestIncomingRequest for IncomingRequest {
        method(&self) -> Method = self.method();
        path_with_query(&self) -> Option<String> = self.path_with_query();
        scheme(&self) -> Option<Scheme> = self.scheme();
        authority(&self) -> Option<String> = self.authority();
        headers(&self) -> Fields = Fields::new(self.headers());
        consume(&self) -> Answer<IncomingBody> = self.consume().map(IncomingBody::new);
    }
    GuestOutgoingRequest for OutgoingRequest {
        new(headers: Fields) -> Self = Self::new(headers.into_inner());
        body(&self) -> Answer<OutgoingBody> = self.body().map(OutgoingBody::new);
        method(&self) -> Method = self.method();
        set_method(&self, method: Method) -> Answer = self.set_method(&method);
        path_with_query(&self) -> Option<String> = self.path_with_query();
        set_path_with_query(&self, path: Option<String>) -> Answer = self.set_path_with_query(path.as_deref());
        scheme(&self) -> Option<Scheme> = self.scheme();
        set_scheme(&self, scheme: Option<Scheme>) -> Answer = self.set_scheme(scheme.as_ref());
        authority(&self) -> Option<String> = self.authority();
        set_authority(&self, authority: Option<String>) -> Answer = self.set_authority(authority.as_deref());
        headers(&self) -> Fields = Fields::new(self.headers());
    }
    GuestRequestOptions for RequestOptions {
        new() -> Self = Self::new();
        connect_timeout(&self) -> Option<u64> = self.connect_timeout();
        set_connect_timeout(&self, duration: Option<u64>) -> Answer = self.set_connect_timeout(duration);
        first_byte_timeout(&self) -> Option<u64> = self.first_byte_timeout();
        set_first_byte_timeout(&self, duration: Option<u64>) -> Answer = self.set_first_byte_timeout(duration);
        between_bytes_timeout(&self) -> Option<u64> = self.between_bytes_timeout();
        set_between_bytes_timeout(&self, duration: Option<u64>) -> Answer = self.set_between_bytes_timeout(duration);
    }
    GuestResponseOutparam for ResponseOutparam {
        set(reply: ResponseOutparam, response: Answer<OutgoingResponse, ErrorCode>) -> () =
            Self::set(reply.into_inner(), response.map(OutgoingResponse::into_inner));
    }
    GuestIncomingResponse for IncomingResponse {
        status(&self) -> u16 = self.status();
        headers(&self) -> Fields = Fields::new(self.headers());
        consume(&self) -> Answer<IncomingBody> = self.consume().map(IncomingBody::new);
    }
    GuestIncomingBody for IncomingBody {
        stream(&self) -> Answer<InputStream> = self.stream().map(Input::Runtime).map(InputStream::new);
        finish(body: IncomingBody) -> FutureTrailers = FutureTrailers::new(Self::finish(body.into_inner()));
    }
    GuestFutureTrailers for FutureTrailers {
        subscribe(&self) -> Pollable = Pollable::new(Event::Runtime(self.subscribe()));
        get(&self) -> Arrival<Option<Fields>> = arrival(self.get(), |trailers| trailers.map(Fields::new));
    }
    GuestOutgoingResponse for OutgoingResponse {
        new(headers: Fields) -> Self = Self::new(headers.into_inner());
        status_code(&self) -> u16 = self.status_code();
        set_status_code(&self, status: u16) -> Answer = self.set_status_code(status);
        headers(&self) -> Fields = Fields::new(self.headers());
        body(&self) -> Answer<OutgoingBody> = self.body().map(OutgoingBody::new);
    }
    GuestOutgoingBody for OutgoingBody {
        write(&self) -> Answer<OutputStream> = self.write().map(Output::Runtime).map(OutputStream::new);
        finish(body: OutgoingBody, trailers: Option<Fields>) -> Answer<(), ErrorCode> =
            Self::finish(body.into_inner(), trailers.map(Fields::into_inner));
    }
    GuestFutureIncomingResponse for FutureIncomingResponse {
        subscribe(&self) -> Pollable = Pollable::new(Event::Runtime(self.subscribe()));
        get(&self) -> Arrival<IncomingResponse> = arrival(self.get(), IncomingResponse::new);
    }
}

/// None until it has arrived, and an error once it has been taken.
type Arrival<T> = Option<Answer<Answer<T, ErrorCode>>>;

fn arrival<T, U>(arrival: Arrival<T>, wrap: impl FnOnce(T) -> U) -> Arrival<U> {
    Some(arrival?.map(|outcome| outcome.map(wrap)))
}

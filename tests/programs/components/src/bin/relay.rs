//! A `wasi:http` handler that moves bytes between bodies and files, and a command that fetches from one.

use wasip2::exports::http::incoming_handler::Guest;
use wasip2::filesystem::preopens::get_directories;
use wasip2::filesystem::types::{Descriptor, DescriptorFlags as Access, OpenFlags, PathFlags};
use wasip2::http::outgoing_handler;
use wasip2::http::types::{
    Fields, IncomingBody, IncomingRequest, Method, OutgoingBody, OutgoingRequest, OutgoingResponse, ResponseOutparam,
    Scheme,
};
use wasip2::io::streams::{InputStream, OutputStream, StreamError};

#[allow(dead_code, reason = "only a component exports it")]
struct Relay;

#[cfg(target_family = "wasm")]
wasip2::http::proxy::export!(Relay);

fn open(path: &str) -> Descriptor {
    let root = &get_directories()[0].0;
    root.open_at(PathFlags::empty(), &path[1..], OpenFlags::CREATE, Access::READ | Access::WRITE).unwrap()
}

fn pour(from: InputStream, to: OutputStream) {
    let end = std::iter::repeat_with(|| to.blocking_splice(&from, u64::MAX)).find_map(Result::err);
    assert!(matches!(end, Some(StreamError::Closed)));
}

/// Appends the request's body to the file that it names, and answers with all of that file and the same headers.
impl Guest for Relay {
    fn handle(request: IncomingRequest, reply: ResponseOutparam) {
        let (file, body) = (open(&request.path_with_query().unwrap()), request.consume().unwrap());
        pour(body.stream().unwrap(), file.append_via_stream().unwrap());
        IncomingBody::finish(body).subscribe().block();

        let headers = Fields::new();
        headers.set("x-note", &request.headers().get("x-note")).unwrap();
        headers.append("content-length", file.stat().unwrap().size.to_string().as_bytes()).unwrap();
        let response = OutgoingResponse::new(headers);
        response.set_status_code(if matches!(request.method(), Method::Post) { 201 } else { 200 }).unwrap();
        let body = response.body().unwrap();
        ResponseOutparam::set(reply, Ok(response));
        pour(file.read_via_stream(0).unwrap(), body.write().unwrap());
        OutgoingBody::finish(body, None).unwrap();
    }
}

/// `relay ADDRESS PATH` posts its own file PATH to the same path there, and prints the answer.
fn main() {
    let args: Vec<_> = std::env::args().collect();
    let request = OutgoingRequest::new(Fields::from_list(&[("x-note".into(), b"noted".into())]).unwrap());
    request.set_method(&Method::Post).unwrap();
    request.set_scheme(Some(&Scheme::Http)).unwrap();
    request.set_authority(Some(&args[1])).unwrap();
    request.set_path_with_query(Some(&args[2])).unwrap();
    let body = request.body().unwrap();
    let pending = outgoing_handler::handle(request, None).unwrap();
    pour(open(&args[2]).read_via_stream(0).unwrap(), body.write().unwrap());
    OutgoingBody::finish(body, None).unwrap();

    pending.subscribe().block();
    let response = pending.get().unwrap().unwrap().unwrap();
    println!("{} {}", response.status(), response.headers().get("x-note").concat().escape_ascii());
    let body = response.consume().unwrap();
    pour(body.stream().unwrap(), wasip2::cli::stdout::get_stdout());
}

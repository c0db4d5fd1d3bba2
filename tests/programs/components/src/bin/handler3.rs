//! A handler of WASI 0.3, which does what the path of its request names.

use test_components::wasi3::{open, write};
use wasip3::exports::http::handler::Guest;
use wasip3::filesystem::types::{DescriptorFlags as Access, OpenFlags};
use wasip3::http::types::{ErrorCode, Fields, Request, Response};
use wasip3::{spawn_local, wit_future, wit_stream};

struct Handler;

wasip3::http::service::export!(Handler);

fn main() {}

impl Guest for Handler {
    async fn handle(request: Request) -> Result<Response, ErrorCode> {
        let (finish, trailers) = wit_future::new(|| Ok(None));
        let body = match request.get_path_with_query().unwrap().as_str() {
            "/append" => {
                let file = open("data/log", OpenFlags::CREATE, Access::READ | Access::WRITE).await.unwrap();
                write(&file, None, b"visit\n").await.unwrap();
                file.read_via_stream(0).0
            }
            "/echo" => Request::consume_body(request, wit_future::new(|| Ok(())).1).0,
            "/half" => {
                let (mut writer, body) = wit_stream::new();
                spawn_local(async move {
                    let _unfinished = finish;
                    writer.write_all(b"half".into()).await;
                    std::process::abort()
                });
                return Ok(Response::new(Fields::new(), Some(body), trailers).0);
            }
            "/sleep/3600000" => {
                wasip3::clocks::monotonic_clock::wait_for(3_600_000_000_000).await;
                return Err(ErrorCode::InternalError(None));
            }
            "/trap" => std::process::abort(),
            _ => return Err(ErrorCode::ConfigurationError),
        };
        Ok(Response::new(Fields::new(), Some(body), trailers).0)
    }
}

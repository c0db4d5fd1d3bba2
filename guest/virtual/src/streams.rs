//! `wasi:io/streams` and `wasi:io/error`, over the runtime's streams and the job's.

use sandtree_guest::types::Errno;

use crate::bindings::exports::wasi::io::error::{self, GuestError};
use crate::bindings::exports::wasi::io::poll::Pollable;
use crate::bindings::exports::wasi::io::streams::{
    self, GuestInputStream, GuestOutputStream, InputStreamBorrow, StreamError,
};
use crate::bindings::wasi::io::streams as runtime;
use crate::convert::TRANSFER_MAX;
use crate::file_stream::{FileStream, StreamResult};
use crate::poll::Event;
use crate::{Filesystem, abort, job};

pub enum Cause {
    Runtime(runtime::Error),
    File(Errno),
}

pub enum Input {
    Runtime(runtime::InputStream),
    File(FileStream),
}

pub enum Output {
    Runtime(runtime::OutputStream),
    File(FileStream),
}

impl error::Guest for Filesystem {
    type Error = Cause;
}

impl streams::Guest for Filesystem {
    type InputStream = Input;
    type OutputStream = Output;
}

impl GuestError for Cause {
    fn to_debug_string(&self) -> String {
        match self {
            Self::Runtime(error) => error.to_debug_string(),
            Self::File(errno) => job(|job| job.explain("", *errno)).name,
        }
    }
}

impl From<runtime::StreamError> for StreamError {
    fn from(error: runtime::StreamError) -> Self {
        match error {
            runtime::StreamError::Closed => Self::Closed,
            runtime::StreamError::LastOperationFailed(cause) => {
                Self::LastOperationFailed(error::Error::new(Cause::Runtime(cause)))
            }
        }
    }
}

impl From<Errno> for StreamError {
    fn from(errno: Errno) -> Self {
        Self::LastOperationFailed(error::Error::new(Cause::File(errno)))
    }
}

impl GuestInputStream for Input {
    fn read(&self, length: u64) -> StreamResult<Vec<u8>> {
        match self {
            Self::Runtime(stream) => Ok(stream.read(length.min(TRANSFER_MAX))?),
            Self::File(stream) => Ok(stream.read(length)?.unwrap_or_default()),
        }
    }

    fn blocking_read(&self, length: u64) -> StreamResult<Vec<u8>> {
        match self {
            Self::Runtime(stream) => Ok(stream.blocking_read(length.min(TRANSFER_MAX))?),
            Self::File(stream) => Ok(stream.read(length)?.ok_or(Errno::Edeadlk)?),
        }
    }

    fn skip(&self, length: u64) -> StreamResult<u64> {
        Ok(self.read(length)?.len() as u64)
    }

    fn blocking_skip(&self, length: u64) -> StreamResult<u64> {
        Ok(self.blocking_read(length)?.len() as u64)
    }

    fn subscribe(&self) -> Pollable {
        Pollable::new(match self {
            Self::Runtime(stream) => Event::Runtime(stream.subscribe()),
            Self::File(stream) => Event::File(stream.clone()),
        })
    }
}

impl GuestOutputStream for Output {
    fn check_write(&self) -> StreamResult<u64> {
        match self {
            Self::Runtime(stream) => Ok(stream.check_write()?.min(TRANSFER_MAX)),
            Self::File(stream) => Ok(stream.permit()?),
        }
    }

    fn write(&self, contents: Vec<u8>) -> StreamResult<()> {
        match self {
            Self::Runtime(stream) => Ok(stream.write(&contents)?),
            Self::File(stream) => Ok(stream.write(&contents)?),
        }
    }

    fn blocking_write_and_flush(&self, contents: Vec<u8>) -> StreamResult<()> {
        match self {
            Self::Runtime(stream) => Ok(stream.blocking_write_and_flush(&contents)?),
            Self::File(stream) => Ok(stream.write(&contents)?),
        }
    }

    fn flush(&self) -> StreamResult<()> {
        if let Self::Runtime(stream) = self { Ok(stream.flush()?) } else { Ok(()) }
    }

    fn blocking_flush(&self) -> StreamResult<()> {
        if let Self::Runtime(stream) = self { Ok(stream.blocking_flush()?) } else { Ok(()) }
    }

    fn subscribe(&self) -> Pollable {
        Pollable::new(match self {
            Self::Runtime(stream) => Event::Runtime(stream.subscribe()),
            Self::File(stream) => Event::File(stream.clone()),
        })
    }

    fn write_zeroes(&self, length: u64) -> StreamResult<()> {
        self.write(zeros(length))
    }

    fn blocking_write_zeroes_and_flush(&self, length: u64) -> StreamResult<()> {
        self.blocking_write_and_flush(zeros(length))
    }

    fn splice(&self, source: InputStreamBorrow, length: u64) -> StreamResult<u64> {
        let length = length.min(self.check_write()?);
        self.pass_on(source.get::<Input>().read(length)?)
    }

    fn blocking_splice(&self, source: InputStreamBorrow, length: u64) -> StreamResult<u64> {
        if let Self::Runtime(stream) = self {
            stream.subscribe().block();
        }
        let permit = Some(self.check_write()?).filter(|&permit| permit > 0).ok_or(Errno::Edeadlk)?;
        let count = self.pass_on(source.get::<Input>().blocking_read(length.min(permit))?)?;
        self.blocking_flush().map(|()| count)
    }
}

impl Output {
    fn pass_on(&self, contents: Vec<u8>) -> StreamResult<u64> {
        let count = contents.len() as u64;
        if count > 0 { self.write(contents).map(|()| count) } else { Ok(0) }
    }
}

fn zeros(length: u64) -> Vec<u8> {
    if length > TRANSFER_MAX {
        abort("a stream was given more than `check-write` permitted");
    }
    vec![0; length as usize]
}

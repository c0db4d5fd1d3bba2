//! Reads and writes.

use super::{Call, abi, handle};
use crate::Result;
use crate::embedder_types::{Position, Request, Span, TransferFlags};
use crate::rules::IOV_MAX;
use crate::types::FileType;
use crate::waits::{Buffers, Progress, Reading, Writing};

fn request(position: Position, vectors: u32) -> Request {
    Request { position, vectors, how: TransferFlags::empty() }
}

impl Call<'_> {
    pub fn fd_read(&mut self, fd: u32, vectors: u32, count: u32, out: u32) -> Result<Progress> {
        self.read(fd, vectors, request(Position::Current, count), out)
    }

    pub fn fd_pread(&mut self, fd: u32, vectors: u32, count: u32, offset: u64, out: u32) -> Result<Progress> {
        self.read(fd, vectors, request(Position::At(offset), count), out)
    }

    fn read(&mut self, fd: u32, vectors: u32, request: Request, out: u32) -> Result<Progress> {
        self.answer_later(out, |call| {
            Reading::new(handle(fd), request, call.buffers(vectors, request.vectors)?).run(call.job, call.host)
        })
    }

    pub fn sock_recv(
        &mut self,
        fd: u32,
        vectors: u32,
        count: u32,
        riflags: u32,
        out: u32,
        out_flags: u32,
    ) -> Result<Progress> {
        const PEEK: u32 = 1;
        const WAIT_ALL: u32 = 2;
        let peek = if abi::only_bits(riflags, 2)? & PEEK == 0 { TransferFlags::empty() } else { TransferFlags::PEEK };
        let request = Request { how: TransferFlags::SOCKET | peek, ..request(Position::Current, count) };
        self.answer_later(out, |call| {
            let mut reading = Reading::new(handle(fd), request, call.buffers(vectors, count)?);
            reading.cut_flag = Some(call.require(out_flags, 2)?.address);
            reading.fills = riflags == WAIT_ALL && call.job.describe(handle(fd))?.file_type == FileType::StreamSocket;
            reading.run(call.job, call.host)
        })
    }

    pub fn fd_write(&mut self, fd: u32, vectors: u32, count: u32, out: u32) -> Result<Progress> {
        self.write(fd, vectors, request(Position::Current, count), out)
    }

    pub fn fd_pwrite(&mut self, fd: u32, vectors: u32, count: u32, offset: u64, out: u32) -> Result<Progress> {
        self.write(fd, vectors, request(Position::At(offset), count), out)
    }

    pub fn sock_send(&mut self, fd: u32, vectors: u32, count: u32, _siflags: u32, out: u32) -> Result<Progress> {
        self.write(fd, vectors, Request { how: TransferFlags::SOCKET, ..request(Position::Current, count) }, out)
    }

    fn write(&mut self, fd: u32, vectors: u32, request: Request, out: u32) -> Result<Progress> {
        self.answer_later(out, |call| {
            Writing::new(handle(fd), request, call.buffers(vectors, request.vectors)?).run(call.job, call.host)
        })
    }

    /// The buffers of an array of `iovec`s: at most one more than a call takes, so that it can still refuse.
    #[inline]
    fn buffers(&self, address: u32, count: u32) -> Result<Buffers> {
        let array = self.host.load(Span { address, length: count.min(IOV_MAX + 1) * 8 })?;
        let spans = array.as_chunks().0.iter().map(|&vector| {
            let vector = u64::from_le_bytes(vector);
            Span { address: vector as u32, length: (vector >> 32) as u32 }
        });
        let last = spans.clone().max_by_key(|span| u64::from(span.address) + u64::from(span.length));
        last.map(|last| self.require(last.address, last.length)).transpose()?;
        Ok(spans.collect())
    }
}

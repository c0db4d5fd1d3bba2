//! Reads and writes.

use crate::calls::FileType;
use crate::component::{Caller, Position, Request, TransferFlags};
use crate::preview1::{Call, Outcome, abi};
use crate::thread::Failure;

impl Call<'_> {
    pub async fn fd_read(mut self, fd: u32, vectors: u32, count: u32, out: u32) -> Outcome {
        self.read(fd, vectors, request(Position::Current, count), out).await.map(drop)
    }

    pub async fn fd_pread(mut self, fd: u32, vectors: u32, count: u32, offset: u64, out: u32) -> Outcome {
        self.read(fd, vectors, request(Position::At(offset), count), out).await.map(drop)
    }

    pub async fn sock_recv(
        mut self,
        fd: u32,
        vectors: u32,
        count: u32,
        flags: u32,
        out: u32,
        out_flags: u32,
    ) -> Outcome {
        const PEEK: u32 = 1;
        const WAIT_ALL: u32 = 2;
        let flags = abi::only_bits(flags, 2)?;
        let peek = if flags & PEEK == 0 { TransferFlags::empty() } else { TransferFlags::PEEK };
        let request = Request { how: TransferFlags::SOCKET | peek, ..request(Position::Current, count) };
        self.memory.bytes(out_flags, 2)?;
        let cut = if flags == WAIT_ALL && self.gate().describe(fd)?.file_type == FileType::StreamSocket {
            self.read_all(fd, vectors, request, out).await.map(|()| false)
        } else {
            self.read(fd, vectors, request, out).await
        };
        Ok(self.memory.put(out_flags, &u16::from(cut?).to_le_bytes())?)
    }

    /// Returns whether a datagram was cut.
    async fn read(&mut self, fd: u32, vectors: u32, request: Request, out: u32) -> Result<bool, Failure> {
        self.memory.bytes(out, 4)?;
        let received = {
            let (length, mut sink) = self.memory.scatter(vectors, request.vectors)?;
            self.context.read(self.waiting, Caller::Wasi, fd, request, length, &mut sink).await?
        };
        self.memory.put(out, &received.count.to_le_bytes())?;
        Ok(received.cut)
    }

    /// Reads until the buffers are full, or the stream ends.
    async fn read_all(&mut self, fd: u32, vectors: u32, request: Request, out: u32) -> Outcome {
        self.memory.bytes(out, 4)?;
        let total = {
            let (length, mut sink) = self.memory.scatter(vectors, request.vectors)?;
            let length = length.try_into().unwrap_or(u32::MAX);
            self.context.read_all(self.waiting, Caller::Wasi, fd, request, length, &mut sink).await?
        };
        Ok(self.memory.put(out, &total.to_le_bytes())?)
    }

    pub async fn fd_write(self, fd: u32, vectors: u32, count: u32, out: u32) -> Outcome {
        self.write(fd, vectors, request(Position::Current, count), out).await
    }

    pub async fn fd_pwrite(self, fd: u32, vectors: u32, count: u32, offset: u64, out: u32) -> Outcome {
        self.write(fd, vectors, request(Position::At(offset), count), out).await
    }

    pub async fn sock_send(self, fd: u32, vectors: u32, count: u32, _flags: u32, out: u32) -> Outcome {
        self.write(fd, vectors, Request { how: TransferFlags::SOCKET, ..request(Position::Current, count) }, out).await
    }

    async fn write(mut self, fd: u32, vectors: u32, request: Request, out: u32) -> Outcome {
        self.memory.bytes(out, 4)?;
        let written = {
            let buffers = self.memory.buffers(vectors, request.vectors)?;
            self.context.write(self.waiting, Caller::Wasi, fd, request, &buffers).await?
        };
        Ok(self.memory.put(out, &written.to_le_bytes())?)
    }
}

fn request(position: Position, vectors: u32) -> Request {
    Request { vectors, ..Request::plain(position) }
}

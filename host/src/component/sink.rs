//! Where the bytes go that the component hands out during one call.

use scoped_tls_hkt::scoped_thread_local;

use crate::Errno;

/// Fills a buffer of zeros from an image.
pub type Fill<'a> = dyn FnMut(&mut [u8]) -> Result<(), Errno> + 'a;

/// Takes a call's answer, piece by piece.
pub trait Sink {
    fn take(&mut self, bytes: &[u8]);

    /// Takes the `length` bytes that `fill` gives. A sink that has room for them in one piece can spare a copy.
    fn take_from(&mut self, length: usize, fill: &mut Fill) -> Result<(), Errno> {
        through_buffer(self, length, fill)
    }
}

pub fn through_buffer(sink: &mut (impl Sink + ?Sized), length: usize, fill: &mut Fill) -> Result<(), Errno> {
    let mut bytes = vec![0; length];
    fill(&mut bytes).map(|()| sink.take(&bytes))
}

impl<F: FnMut(&[u8])> Sink for F {
    fn take(&mut self, bytes: &[u8]) {
        self(bytes);
    }
}

// These borrow a program's memory or the embedder's writer, which a `Store`'s data could hold only
// through a raw pointer.
scoped_thread_local!(pub static mut ANSWER: for<'a> &'a mut (dyn Sink + 'a));
scoped_thread_local!(pub static mut ARCHIVE: for<'a> &'a mut (dyn FnMut(&[u8]) -> Result<(), Errno> + 'a));

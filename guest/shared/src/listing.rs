//! A directory's entries, fetched in batches and handed out one by one.

/// Defines the module `listing`, over `types` and `packed`.
#[macro_export]
macro_rules! listing {
    () => {
        pub(crate) mod listing {
            use super::packed;
            use super::types::{Errno, FileType};

            /// The entries that were fetched last. A descriptor has one batch for all of its listings, so that
            /// the limit on descriptors bounds their memory too.
            #[derive(Default)]
            pub struct Batch {
                packed: Vec<u8>,
                /// How much of `packed` has been handed out.
                used: usize,
                /// That of the entry at `used`.
                cookie: u64,
            }

            impl Batch {
                /// Starts a listing afresh. `fetch` is `adapter.read-entries`, from a cookie, for a size.
                pub fn start(&mut self, fetch: impl Fetch) -> Result<(), Errno> {
                    self.refill(0, fetch)
                }

                /// The first entry from `cookie` on that is neither `.` nor `..`. Moves `cookie` past it.
                pub fn next(
                    &mut self,
                    cookie: &mut u64,
                    mut fetch: impl Fetch,
                ) -> Result<Option<(FileType, Vec<u8>)>, Errno> {
                    loop {
                        if self.cookie != *cookie || packed::take_entry(&mut &self.packed[self.used..]).is_none() {
                            self.refill(*cookie, &mut fetch)?;
                        }
                        let mut rest = &self.packed[self.used..];
                        let Some((next, name, file_type)) = packed::take_entry(&mut rest) else { return Ok(None) };
                        (*cookie, self.cookie, self.used) = (next, next, self.packed.len() - rest.len());
                        if !matches!(name, b"." | b"..") {
                            return Ok(Some((file_type, name.to_vec())));
                        }
                    }
                }

                fn refill(&mut self, cookie: u64, mut fetch: impl Fetch) -> Result<(), Errno> {
                    self.packed.clear();
                    (self.used, self.cookie) = (0, cookie);
                    fetch(cookie, packed::BATCH_SIZE, &mut |bytes| self.packed.extend_from_slice(bytes)).map(drop)
                }
            }

            pub trait Fetch: FnMut(u64, u32, &mut dyn FnMut(&[u8])) -> Result<u32, Errno> {}

            impl<F: FnMut(u64, u32, &mut dyn FnMut(&[u8])) -> Result<u32, Errno>> Fetch for F {}
        }
    };
}

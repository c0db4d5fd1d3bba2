//! The methods of a descriptor that WASI 0.2 and 0.3 have alike.

/// Hands their table to the macro `$define`. Each version has types of its own, so the table is read where
/// `Handle`, `answer`, `convert` and those types are that version's. Paths are resolved for `$caller`.
macro_rules! common_methods {
    ($define:ident, $caller:expr) => {
        $define! { |table, this|
            "sync"() => answer(this.gate($caller).sync(this.fd));
            "sync-data"() => answer(this.gate($caller).sync(this.fd));
            "get-type"() => answer(this.describe().map(|status| convert::descriptor_type(status.file_type)));
            "set-size"(size: u64) => answer(this.gate($caller).ftruncate(this.fd, size));
            "set-times"(atime: NewTimestamp, mtime: NewTimestamp) =>
                answer(convert::new_times(atime, mtime).and_then(|(atime, mtime)| this.gate($caller).futime(this.fd, atime, mtime)));
            "stat"() => answer(this.stat().map(convert::descriptor_stat));
            "metadata-hash"() => answer(this.stat().map(convert::metadata_hash));
            "is-same-object"(other: Handle) => this.is_same_object(table.get(&other)?);
            "stat-at"(how: PathFlags, path: String) =>
                answer(this.gate($caller).stat(Some(this.fd), path.as_bytes(), convert::follows(how)).map(convert::descriptor_stat));
            "metadata-hash-at"(how: PathFlags, path: String) =>
                answer(this.gate($caller).stat(Some(this.fd), path.as_bytes(), convert::follows(how)).map(convert::metadata_hash));
            "set-times-at"(how: PathFlags, path: String, atime: NewTimestamp, mtime: NewTimestamp) =>
                answer(convert::new_times(atime, mtime).and_then(|(atime, mtime)| {
                    this.gate($caller).utime(Some(this.fd), path.as_bytes(), convert::follows(how), atime, mtime)
                }));
            "create-directory-at"(path: String) => answer(this.gate($caller).mkdir(Some(this.fd), path.as_bytes(), None));
            "remove-directory-at"(path: String) => answer(this.gate($caller).rmdir(Some(this.fd), path.as_bytes()));
            "unlink-file-at"(path: String) => answer(this.gate($caller).unlink(Some(this.fd), path.as_bytes()));
            "readlink-at"(path: String) => answer(this.gate($caller).link_target(Some(this.fd), path.as_bytes()).and_then(convert::text));
            "symlink-at"(target: String, path: String) => answer(this.gate($caller).symlink(target.as_bytes(), Some(this.fd), path.as_bytes()));
            "link-at"(how: PathFlags, old: String, dir: Handle, new: String) =>
                answer(this.gate($caller).link(Some(this.fd), old.as_bytes(), convert::follows(how), Some(table.get(&dir)?.fd), new.as_bytes()));
            "rename-at"(old: String, dir: Handle, new: String) =>
                answer(this.gate($caller).rename(Some(this.fd), old.as_bytes(), Some(table.get(&dir)?.fd), new.as_bytes()));
        }
    };
}

pub(crate) use common_methods;

//! The embedder's settings, and what it can ask about a job.

use crate::embedder_types::{Caller, Catalog, ErrnoNumbers, Limits, Refusal, Usage};
use crate::job::{At, Job, Quoted, Target, User};
use crate::rules::calls::Call;
use crate::rules::charsets::Charset;
use crate::rules::errnos::{ERRNOS, ErrnoRow};
use crate::rules::kinds::KINDS;
use crate::tree::{Body, Extras, Locale};
use crate::types::{Errno, Timestamp};

/// What a job may hold unless it is told otherwise.
pub const DEFAULT_LIMITS: Limits = Limits { bytes: 1 << 30, inodes: 1_000_000, open: 1024, threads: 64 };

/// The component has 4 GiB for everything.
const HIGHEST_LIMITS: Limits = Limits { bytes: 3 << 30, inodes: 4_000_000, open: 65_536, threads: u32::MAX };

/// Descriptors 0 to 2 are always there.
const LOWEST_OPEN_LIMIT: u32 = 3;

/// A setting that cannot be taken.
pub fn refusal(message: String) -> Refusal {
    Refusal { errno: Errno::Einval, message }
}

/// Words the failure to do something to a path.
pub fn path_refusal<'a>(action: &'a str, path: &'a [u8]) -> impl FnOnce(Errno) -> Refusal + 'a {
    const SHOWN_MAX: usize = 200;
    move |errno| {
        let ErrnoRow { name, message, .. } = ErrnoRow::of(errno);
        let (shown, more) = path.split_at(path.len().min(SHOWN_MAX));
        let more = if more.is_empty() { "" } else { "..." };
        Refusal { errno, message: format!("cannot {action} {}{more}: {message} ({name})", Quoted(shown)) }
    }
}

/// The names that a job's settings take.
pub fn catalog() -> Catalog {
    let numbers = |row: &ErrnoRow| ErrnoNumbers {
        errno: row.errno,
        name: row.name.into(),
        message: row.message.into(),
        wasi: row.wasi,
        zos: row.zos,
    };
    Catalog {
        errnos: ERRNOS.iter().map(numbers).collect(),
        kinds: KINDS.iter().map(|kind| kind.name.into()).collect(),
        calls: Call::names().map(String::from).collect(),
        ccsids: Charset::all().map(|charset| charset.ccsid).collect(),
    }
}

fn known_charset(ccsid: u16) -> Result<Charset, Refusal> {
    Charset::of(ccsid).ok_or_else(|| {
        let known = Charset::all().map(|charset| charset.ccsid.to_string()).collect::<Vec<_>>().join(", ");
        refusal(format!("CCSID {ccsid} is not supported; use one of {known}"))
    })
}

fn require_within(what: &str, value: u64, lowest: u32, highest: u64) -> Result<(), Refusal> {
    if (lowest.into()..=highest).contains(&value) {
        return Ok(());
    }
    Err(refusal(format!("{what} must be from {lowest} to {highest}, not {value}")))
}

impl Job {
    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Sets the limits. What the job already holds stays.
    pub fn set_limits(&mut self, limits: Limits) -> Result<(), Refusal> {
        if self.tree.quota.max_resident.is_none() {
            require_within("the limit on bytes (at most 3 GiB)", limits.bytes, 0, HIGHEST_LIMITS.bytes)?;
        }
        require_within("the limit on inodes", limits.inodes.into(), 0, HIGHEST_LIMITS.inodes.into())?;
        require_within(
            "the limit on open descriptors",
            limits.open.into(),
            LOWEST_OPEN_LIMIT,
            HIGHEST_LIMITS.open.into(),
        )?;
        require_within("the cap on threads", limits.threads.into(), 1, HIGHEST_LIMITS.threads.into())?;
        (self.tree.quota.max_bytes, self.tree.quota.max_inodes) = (limits.bytes, limits.inodes);
        self.limits = limits;
        Ok(())
    }

    /// Sends file data to the host's storage while the job holds this many bytes in memory.
    pub fn set_resident(&mut self, bytes: u64) -> Result<(), Refusal> {
        require_within("the limit on resident bytes (at most 3 GiB)", bytes, 0, HIGHEST_LIMITS.bytes)?;
        self.tree.quota.max_resident = Some(bytes);
        Ok(())
    }

    /// What the job holds.
    pub fn usage(&self) -> Usage {
        let (quota, open) = (&self.tree.quota, self.descriptors.count(Caller::Native));
        Usage { bytes: quota.bytes, inodes: quota.inodes, open, threads: self.threads.count() }
    }

    /// Sets the user, group and further groups of the job's calls.
    pub fn set_user(&mut self, uid: u32, gid: u32, groups: Vec<u32>) {
        self.user = User { uid, gid, groups };
    }

    /// Sets the job's CCSID; 65535 stands for the default one.
    pub fn set_ccsid(&mut self, ccsid: u16) -> Result<(), Refusal> {
        self.charset = (ccsid != Charset::USE_DEFAULT).then(|| known_charset(ccsid)).transpose()?;
        Ok(())
    }

    /// Sets the CCSID that 65535 stands for.
    pub fn set_default_ccsid(&mut self, ccsid: u16) -> Result<(), Refusal> {
        self.default_charset = known_charset(ccsid)?;
        Ok(())
    }

    /// Sets the country and language that new entries keep.
    pub fn set_locale(&mut self, country: &str, language: &str) -> Result<(), Refusal> {
        self.locale = Locale::new(&[country, language].concat()).filter(|_| country.len() == 2).ok_or_else(|| {
            refusal(format!(
                "`{country}:{language}` is not a locale: a country has 2 letters and a language 3, as in US:ENU"
            ))
        })?;
        Ok(())
    }

    /// Has directory streams cache their entries, if the profile's system does.
    pub fn set_cached_readdir(&mut self, on: bool) {
        self.cached_readdir = on && self.profile.may_cache_entries;
    }

    /// Fixes the clock, which then also seeds all randomness, or with none goes back to the platform's.
    pub fn set_clock(&mut self, clock: Option<Timestamp>) {
        (self.clock, self.random) = (clock, None);
    }

    /// The job counts as having at least this many threads.
    pub fn set_threads(&mut self, count: u32) -> Result<(), Refusal> {
        require_within("the number of threads, under their cap,", count.into(), 1, self.limits.threads.into())?;
        self.threads.minimum = count;
        Ok(())
    }

    /// Starts or stops reporting calls to the platform.
    pub fn set_trace(&mut self, on: bool) {
        self.tracing = on;
    }

    /// Another job locks bytes of a file; length 0 means all from `start` on.
    pub fn lock(&mut self, path: &[u8], start: u64, length: u64) -> Result<(), Refusal> {
        let end = if length == 0 { u64::MAX } else { start.saturating_add(length) };
        self.lockable(path).map_err(path_refusal("lock", path))?.locks.push(start..end);
        Ok(())
    }

    /// The other job drops its locks on a file.
    pub fn unlock(&mut self, path: &[u8]) -> Result<(), Refusal> {
        self.lockable(path).map_err(path_refusal("unlock", path))?.locks.clear();
        Ok(())
    }

    /// Whoever mounts or locks stands where the job does.
    pub(super) fn absolute(&self, path: &[u8]) -> Vec<u8> {
        let is_relative = !path.is_empty() && !path.starts_with(b"/");
        if is_relative { [&*self.working_directory.path.tidy(), b"/", path].concat() } else { path.into() }
    }

    fn lockable(&mut self, path: &[u8]) -> Result<&mut Extras, Errno> {
        let id = self.find(Target::Path(At::new(Caller::Embedder, &self.absolute(path))))?;
        let inode = &mut self.tree[id];
        if matches!(inode.body, Body::File(_)) { Ok(inode.extras.get_or_insert_default()) } else { Err(Errno::Einval) }
    }

    /// Recounts links and usage. An error means a fault in sandtree.
    pub fn verify(&self) -> Result<(), Refusal> {
        let holds = self.descriptors.inodes().chain(self.streams).chain([self.working_directory.inode]);
        self.tree.verify(holds).map_err(|message| Refusal { errno: Errno::Edamage, message })
    }
}

//! The systems that a job can behave as.

use crate::embedder_types::Profile;
use crate::rules::errnos::ErrnoRow;
use crate::rules::kinds::{self, Kind};
use crate::types::PathconfName as Pc;

pub struct ProfileRow {
    pub root_kind: &'static Kind,
    /// What `/` starts with, besides `dev` and `tmp`. Those with a kind are mounts.
    pub directories: &'static [(&'static str, Option<&'static Kind>)],
    pub errno_number: fn(&ErrnoRow) -> u16,
    /// `lstat` and `stat` add reason codes to their errors.
    pub reason_codes: bool,
    /// The most symbolic links that one path may pass.
    pub symlink_max: u32,
    pub path_max: usize,
    /// A link's target, with the rest of the path, must fit in `path_max` too.
    pub limits_expanded_paths: bool,
    pub dev_zero_gives_zeros: bool,
    pub large_file_implied: bool,
    /// Through WASI too, `readlink` with size 0 gives the target's length.
    pub wasi_readlink_measures: bool,
    /// Its `readdir_r` caches entries, which a job can ask to meet.
    pub may_cache_entries: bool,
    /// The number of the first of `pathconf_names`.
    pub first_pathconf_number: u32,
    pub pathconf_names: &'static [Pc],
}

const POSIX: ProfileRow = ProfileRow {
    root_kind: &kinds::POSIX,
    directories: &[],
    errno_number: |row| row.wasi,
    reason_codes: false,
    symlink_max: 40,
    path_max: 4095,
    limits_expanded_paths: false,
    dev_zero_gives_zeros: true,
    large_file_implied: true,
    wasi_readlink_measures: false,
    may_cache_entries: false,
    first_pathconf_number: 1,
    pathconf_names: &[
        Pc::ChownRestricted,
        Pc::LinkMax,
        Pc::MaxCanon,
        Pc::MaxInput,
        Pc::NameMax,
        Pc::NoTrunc,
        Pc::PathMax,
        Pc::PipeBuf,
        Pc::Vdisable,
        Pc::Acl,
        Pc::AclMax,
    ],
};

const IBM_I: ProfileRow = ProfileRow {
    root_kind: &kinds::ROOT,
    directories: &[
        ("QSYS.LIB", Some(&kinds::QSYS_LIB)),
        ("QDLS", Some(&kinds::QDLS)),
        ("QOpenSys", Some(&kinds::QOPENSYS)),
        ("QOPT", Some(&kinds::QOPT)),
        ("home", None),
    ],
    errno_number: |row| row.ibm_i,
    symlink_max: 24,
    dev_zero_gives_zeros: false,
    large_file_implied: false,
    wasi_readlink_measures: true,
    may_cache_entries: true,
    first_pathconf_number: 0,
    pathconf_names: &[
        Pc::ChownRestricted,
        Pc::LinkMax,
        Pc::MaxCanon,
        Pc::MaxInput,
        Pc::NameMax,
        Pc::NoTrunc,
        Pc::PathMax,
        Pc::PipeBuf,
        Pc::Vdisable,
        Pc::ThreadSafe,
    ],
    ..POSIX
};

const ZOS: ProfileRow = ProfileRow {
    root_kind: &kinds::ZFS,
    errno_number: |row| row.zos,
    reason_codes: true,
    symlink_max: 24,
    path_max: 1023,
    limits_expanded_paths: true,
    wasi_readlink_measures: true,
    ..POSIX
};

impl ProfileRow {
    pub fn of(profile: Profile) -> &'static Self {
        match profile {
            Profile::Posix => &POSIX,
            Profile::IbmI => &IBM_I,
            Profile::Zos => &ZOS,
        }
    }

    pub fn pathconf_name(&self, number: u32) -> Option<Pc> {
        let index = number.checked_sub(self.first_pathconf_number)?;
        self.pathconf_names.get(index as usize).copied()
    }
}

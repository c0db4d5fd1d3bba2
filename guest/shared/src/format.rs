//! The bundle: a job's settings and images, as one run of bytes. The host writes it, and
//! `guest/virtual` reads it. Both are in every composed component, so the format need not last.
//!
//! It starts with the `Span` of its `Header`. The header leads to the index, which has a span for
//! each node's `id`: of a `Directory`, or of a file's `Run`s. All but file data is postcard.

/// Defines the module `format`, over `types` and `embedder_types`. It needs serde and postcard.
#[macro_export]
macro_rules! bundle_format {
    () => {
        pub(crate) mod format {
            use serde::{Deserialize, Serialize};

            use super::embedder_types::{DeviceNumbers, Layering, Limits, Node, NodeBody, Profile};
            use super::types::{AclEntry, Principal, Timestamp};

            /// Some bytes of the bundle.
            #[derive(Clone, Copy, Default, Serialize, Deserialize)]
            pub struct Span {
                #[serde(with = "postcard::fixint::le")]
                pub start: u32,
                #[serde(with = "postcard::fixint::le")]
                pub length: u32,
            }

            impl Span {
                pub const SIZE: u32 = 8;
            }

            #[derive(Serialize, Deserialize)]
            pub struct Header {
                /// Where the index starts.
                pub index: u32,
                #[serde(with = "ProfileForm")]
                pub profile: Profile,
                pub bare: bool,
                pub clock: Option<Timestamp>,
                #[serde(with = "LimitsForm")]
                pub limits: Limits,
                pub mounts: Vec<(Vec<u8>, String)>,
                /// Each image's path, root and `image-traits`, lowest first.
                pub layers: Vec<(Vec<u8>, Record, u8)>,
                pub read_only: Vec<Vec<u8>>,
                pub cwd: Option<Vec<u8>>,
                pub preopens: Vec<Vec<u8>>,
                pub user: (u32, u32),
                pub threads: Option<u32>,
                pub ccsid: Option<u16>,
                pub default_ccsid: Option<u16>,
                pub locale: Option<(String, String)>,
                pub cached_readdir: bool,
                pub faults: Vec<Fault>,
                pub trace: bool,
                pub env: Vec<(String, String)>,
                /// The program is a `wasi:http` handler, whose runtime need not have arguments or variables.
                pub is_handler: bool,
            }

            #[derive(Serialize, Deserialize)]
            #[serde(remote = "Profile")]
            enum ProfileForm {
                Posix,
                IbmI,
                Zos,
            }

            #[derive(Serialize, Deserialize)]
            #[serde(remote = "Limits")]
            struct LimitsForm {
                bytes: u64,
                inodes: u32,
                open: u32,
                threads: u32,
            }

            #[derive(Serialize, Deserialize)]
            pub struct Fault {
                pub call: String,
                pub glob: String,
                pub errno: String,
                pub nth: Option<u32>,
            }

            /// Names and nodes, in the order that programs are to see.
            pub type Directory = Vec<(Vec<u8>, Record)>;

            /// Data of a file. Runs are in order, and what lies between them is a hole.
            #[derive(Serialize, Deserialize)]
            pub struct Run {
                pub offset: u64,
                pub data: Span,
            }

            /// A [`Node`]. It has no access time, which composing would itself change: one tree gives one bundle.
            #[derive(Clone, Serialize, Deserialize)]
            pub struct Record {
                id: u64,
                body: Body,
                mode: u16,
                uid: u32,
                gid: u32,
                links: u32,
                mtime: Timestamp,
                ctime: Timestamp,
                acl: Vec<Grant>,
                label: String,
                locale: String,
            }

            #[derive(Clone, Serialize, Deserialize)]
            enum Body {
                File(u64),
                Directory { opaque: bool, implied: bool },
                Symlink(Vec<u8>),
                Fifo,
                Device(u32, u32),
                Whiteout,
            }

            #[derive(Clone, Serialize, Deserialize)]
            enum Grant {
                User(u32, u8),
                Group(u32, u8),
            }

            impl From<Node> for Record {
                fn from(
                    Node { id, body, mode, uid, gid, links, atime: _, mtime, ctime, acl, label, locale }: Node,
                ) -> Self {
                    let body = match body {
                        NodeBody::File(size) => Body::File(size),
                        NodeBody::Directory(layering) => Body::Directory {
                            opaque: layering.contains(Layering::OPAQUE),
                            implied: layering.contains(Layering::IMPLIED),
                        },
                        NodeBody::Symlink(target) => Body::Symlink(target),
                        NodeBody::Fifo => Body::Fifo,
                        NodeBody::Device(DeviceNumbers { major, minor }) => Body::Device(major, minor),
                        NodeBody::Whiteout => Body::Whiteout,
                    };
                    let grant = |entry: AclEntry| match entry.who {
                        Principal::User(uid) => Grant::User(uid, entry.permissions),
                        Principal::Group(gid) => Grant::Group(gid, entry.permissions),
                    };
                    Self {
                        id,
                        body,
                        mode,
                        uid,
                        gid,
                        links,
                        mtime,
                        ctime,
                        acl: acl.into_iter().map(grant).collect(),
                        label,
                        locale,
                    }
                }
            }

            impl From<Record> for Node {
                fn from(Record { id, body, mode, uid, gid, links, mtime, ctime, acl, label, locale }: Record) -> Self {
                    let when = |condition: bool, flag: Layering| if condition { flag } else { Layering::empty() };
                    let body = match body {
                        Body::File(size) => NodeBody::File(size),
                        Body::Directory { opaque, implied } => {
                            NodeBody::Directory(when(opaque, Layering::OPAQUE) | when(implied, Layering::IMPLIED))
                        }
                        Body::Symlink(target) => NodeBody::Symlink(target),
                        Body::Fifo => NodeBody::Fifo,
                        Body::Device(major, minor) => NodeBody::Device(DeviceNumbers { major, minor }),
                        Body::Whiteout => NodeBody::Whiteout,
                    };
                    let entry = |grant| match grant {
                        Grant::User(uid, permissions) => AclEntry { who: Principal::User(uid), permissions },
                        Grant::Group(gid, permissions) => AclEntry { who: Principal::Group(gid), permissions },
                    };
                    let acl = acl.into_iter().map(entry).collect();
                    Self { id, body, mode, uid, gid, links, atime: mtime, mtime, ctime, acl, label, locale }
                }
            }
        }
    };
}

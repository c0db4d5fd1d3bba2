//! Every call that is particular to the host's operating system. A port begins and ends here.

mod directory;
mod file;
mod memory;
mod process;
mod status;
mod stream;

pub use directory::{Directory, SYNCS_FILESYSTEMS, temporary_name};
pub use file::{Open, copy_attributes, next_data, read_exact_at, require_writable, unnamed_file, write_all_at};
pub use memory::populate;
pub use process::{input_at, is_out_of_descriptors, output_at, path_of, private_directory, time_of_day, user};
pub use status::{Identity, Kind, Status};
pub use stream::Stream;

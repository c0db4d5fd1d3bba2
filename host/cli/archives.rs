//! Opening the archives of `--image`, and writing those of `--save`.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail};
use clap::Args;
use sandtree::image::{ArchiveErrorKind, ArchiveOptions};
use sandtree::{AtomicFile, Errno, Error, Image};

use crate::{messages, progress, values};

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Limits")]
pub struct ImageLimits {
    /// What each --image may unpack to [default: 8GiB]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    pub max_image_bytes: Option<u64>,

    /// The entries that each --image may have [default: 2000000]
    #[arg(long, value_name = "N")]
    pub max_image_entries: Option<u32>,
}

impl ImageLimits {
    pub fn open(&self, path: &Path) -> Result<Image> {
        let (path, selection) = split_selection(path);
        let mut options = ArchiveOptions::new();
        selection.map(|image| options.select(image));
        self.max_image_bytes.map(|bytes| options.max_bytes(bytes));
        self.max_image_entries.map(|count| options.max_entries(count));
        options.on_damage(|error| messages::error(error));
        let opened = progress::during(format!("unpacking {}", path.display()), |bar| {
            let bar = bar.clone();
            options.on_progress(move |done, total| {
                total.inspect(|&total| bar.set_length(total));
                bar.set_position(done);
            });
            options.open(path)
        });
        match opened {
            Err(error @ Error::Archive { kind: ArchiveErrorKind::TooLarge, .. }) => {
                bail!("{error} (see --max-image-bytes)")
            }
            Err(error @ Error::Archive { kind: ArchiveErrorKind::TooManyEntries, .. }) => {
                bail!("{error} (see --max-image-entries)")
            }
            Err(error @ Error::Archive { kind: ArchiveErrorKind::Selection, .. }) if selection.is_none() => {
                bail!("{error} (write --image FILE#IMAGE)")
            }
            Err(error @ Error::Archive { kind: ArchiveErrorKind::Unsupported, entry: None, .. }) if path.is_dir() => {
                bail!("{error} (see --dir)")
            }
            opened => Ok(opened?),
        }
    }
}

/// `FILE#IMAGE`, unless a file has that very name.
pub fn split_selection(path: &Path) -> (&Path, Option<&str>) {
    match path.to_str().and_then(|text| text.rsplit_once('#')) {
        Some((file, image)) if !path.exists() && Path::new(file).exists() => (Path::new(file), Some(image)),
        _ => (path, None),
    }
}

/// Refuses a name that promises what a save is not.
pub fn check_name(path: &Path) -> Result<(), Error> {
    let advice = match path.extension().and_then(OsStr::to_str) {
        _ if path == Path::new("-") => "for standard output, write /dev/stdout",
        Some("zip" | "xz" | "txz" | "bz2" | "7z") => {
            "a save is a tar file, so end its name in .tar, .tar.gz or .tar.zst"
        }
        _ => return Ok(()),
    };
    Err(Error::Setting(format!("cannot save to {}: {advice}", path.display())))
}

/// Writes an archive that is to replace `path`, compressed as its name says. One that lacks something
/// must not replace a whole one, so it is put beside it.
pub fn draft(
    path: &Path,
    mut file: AtomicFile,
    save: impl FnOnce(&mut dyn Write) -> sandtree::Result<()>,
) -> Result<AtomicFile> {
    let mut omission = None;
    let save = |writer: &mut dyn Write| match save(writer) {
        Err(error @ (Error::Incomplete(_) | Error::Call { errno: Errno::Enametoolong, .. })) => {
            omission = Some(error);
            Ok(())
        }
        saved => saved,
    };
    let written = progress::during(format!("saving {}", path.display()), |bar| {
        let mut writer = bar.wrap_write(&mut file);
        match path.extension().and_then(OsStr::to_str) {
            Some("gz" | "tgz") => {
                let mut encoder = flate2::write::GzEncoder::new(writer, flate2::Compression::default());
                save(&mut encoder)?;
                encoder.finish()?;
            }
            Some("zst") => {
                let mut encoder = zstd::Encoder::new(writer, 0)?;
                encoder.include_checksum(true)?;
                save(&mut encoder)?;
                encoder.finish()?;
            }
            _ => save(&mut writer)?,
        }
        anyhow::Ok(())
    });
    written.with_context(|| format!("{} was not saved", path.display()))?;
    match omission {
        None => Ok(file),
        Some(error) => bail!("{error}; the rest is in {}", file.commit_aside(".partial")?.display()),
    }
}

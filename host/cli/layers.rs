//! `--dir` and `--image`: the files that a job starts from.

use anyhow::{Result, bail};
use clap::{ArgMatches, Args, FromArgMatches};
use sandtree::{Error, Image};

use crate::archives::ImageLimits;
use crate::values::{self, Placement};

/// A `--dir` or an `--image`.
#[derive(Clone, Debug)]
pub enum Layer {
    Directory(Placement),
    Archive(Placement),
}

impl Layer {
    pub fn open(&self, limits: &ImageLimits) -> Result<Image> {
        Ok(match self {
            Self::Directory(Placement { host, .. }) if self.is_file() => {
                let (guest, own) = (self.guest(), host.file_name().unwrap_or_default().display());
                let Some(name) = guest.rsplit('/').next().filter(|name| !name.is_empty()) else {
                    bail!(Error::Setting(format!("a file cannot be /: give it a name, as in --dir {own}::/{own}")));
                };
                Image::file(host, name)?
            }
            Self::Directory(Placement { host, .. }) if host.exists() && !host.is_dir() => {
                bail!("{} is neither a directory nor a regular file; give a stream as standard input", host.display())
            }
            Self::Directory(placement) => Image::directory(&placement.host)?,
            Self::Archive(placement) => limits.open(&placement.host)?,
        })
    }

    fn is_file(&self) -> bool {
        matches!(self, Self::Directory(placement) if placement.host.is_file())
    }

    /// The job's directory that its image lies over.
    pub fn top(&self) -> String {
        let guest = self.guest();
        guest.rsplit_once('/').filter(|_| self.is_file()).map_or(&*guest, |(directory, _)| directory).into()
    }

    /// Whether a path of the job's lies in it.
    pub fn holds(&self, path: &[u8]) -> bool {
        [path, b"/"].concat().starts_with(format!("{}/", self.guest().trim_end_matches('/')).as_bytes())
    }

    /// As a word for a shell.
    pub fn as_given(&self) -> String {
        let (Self::Directory(Placement { host, guest }) | Self::Archive(Placement { host, guest })) = self;
        let word =
            format!("{}{}", host.display(), guest.as_ref().map(|guest| format!("::{guest}")).unwrap_or_default());
        shlex::try_quote(&word).map_or(word.clone(), Into::into)
    }

    /// Where it shows in the job, as an absolute path without `.` or `..`.
    pub fn guest(&self) -> String {
        let given = match self {
            Self::Directory(Placement { host, guest }) => {
                guest.clone().unwrap_or_else(|| host.to_string_lossy().into_owned())
            }
            Self::Archive(Placement { guest, .. }) => guest.clone().unwrap_or_default(),
        };
        let mut names = Vec::new();
        for name in given.split('/') {
            match name {
                "" | "." => {}
                ".." => _ = names.pop(),
                name => names.push(name),
            }
        }
        format!("/{}", names.join("/"))
    }
}

/// Every `--dir` and `--image`, in the order given. clap's derive would keep the two apart.
#[derive(Clone, Debug, Default)]
pub struct Layers(pub Vec<Layer>);

impl Layers {
    pub fn directories(&self) -> Vec<Layer> {
        self.0.iter().filter(|layer| matches!(layer, Layer::Directory(_))).cloned().collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Files")]
struct LayerOptions {
    /// Show a host directory or file, copy-on-write. GUEST defaults to HOST, taken from /
    #[arg(long, value_name = "HOST[::GUEST]", value_parser = values::placement, value_hint = clap::ValueHint::AnyPath)]
    dir: Vec<Placement>,

    /// The same for a tar or zip file, or a container image (FILE#IMAGE picks one of several). GUEST defaults to /. Later layers lie over earlier ones
    #[arg(long, value_name = "FILE[::GUEST]", value_parser = values::placement, value_hint = clap::ValueHint::FilePath)]
    image: Vec<Placement>,
}

impl Args for Layers {
    fn augment_args(command: clap::Command) -> clap::Command {
        LayerOptions::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        LayerOptions::augment_args_for_update(command)
    }
}

impl FromArgMatches for Layers {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let LayerOptions { dir, image } = LayerOptions::from_arg_matches(matches)?;
        let positions = |name| matches.indices_of(name).into_iter().flatten();
        let directories = positions("dir").zip(dir.into_iter().map(Layer::Directory));
        let mut layers: Vec<_> =
            directories.chain(positions("image").zip(image.into_iter().map(Layer::Archive))).collect();
        layers.sort_by_key(|(position, _)| *position);
        Ok(Self(layers.into_iter().map(|(_, layer)| layer).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

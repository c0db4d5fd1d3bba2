//! Picks one of several images.

use super::blob::quoted;
use super::catalog::Listed;
use crate::flaw::{ArchiveErrorKind, Flaw};

/// What Docker and Podman put before a short name.
const REGISTRIES: [&str; 4] = ["", "docker.io/library/", "docker.io/", "localhost/"];

const SHOWN_MAX: usize = 20;

/// The only image, or the only one that fits each comma-separated word of `selection`.
pub fn select(mut images: Vec<Listed>, selection: Option<&str>) -> Result<Listed, Flaw> {
    let fitting = fitting(&images, selection);
    if let [only] = fitting[..] {
        return Ok(images.swap_remove(only));
    }
    let (problem, offered) = match selection {
        _ if images.is_empty() => return Err(Flaw::new(ArchiveErrorKind::Unsupported, "the layout holds no image")),
        None => (format!("it holds {} images", images.len()), fitting),
        Some(words) if fitting.is_empty() => {
            (format!("it holds no image {}", quoted(words)), (0..images.len()).collect())
        }
        Some(words) => (format!("{} of its images fit {}", fitting.len(), quoted(words)), fitting),
    };
    let labels: Vec<_> = offered.iter().take(SHOWN_MAX).map(|&place| quoted(&label(&images, place))).collect();
    let more = if offered.len() > SHOWN_MAX { ", ..." } else { "" };
    Err(Flaw::new(ArchiveErrorKind::Selection, format!("{problem}; select one of {}{more}", labels.join(", "))))
}

fn fitting(images: &[Listed], selection: Option<&str>) -> Vec<usize> {
    let fits_all = |image| selection.is_none_or(|words| words.split(',').all(|word| fits(image, word)));
    (0..images.len()).filter(|&place| fits_all(&images[place])).collect()
}

fn fits(image: &Listed, word: &str) -> bool {
    let is_tag = |tag: &String| {
        let mut rests = REGISTRIES.iter().filter_map(|registry| tag.strip_prefix(registry)?.strip_prefix(word));
        rests.any(|rest| matches!(rest, "" | ":latest"))
    };
    let variant = image.platform.as_ref().and_then(|platform| platform.strip_prefix(word));
    image.tags.iter().any(is_tag)
        || variant.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        || image.digest == word
        || word.contains(':') && image.digest.starts_with(word)
}

/// The simplest selection that picks this image alone.
fn label(images: &[Listed], place: usize) -> String {
    let Listed { tags, platform, digest, .. } = &images[place];
    let both = tags.first().zip(platform.as_ref()).map(|(tag, platform)| format!("{tag},{platform}"));
    let mut labels = [tags.first().cloned(), platform.clone(), both].into_iter().flatten();
    labels.find(|label| fitting(images, Some(label)) == [place]).unwrap_or_else(|| digest.clone())
}

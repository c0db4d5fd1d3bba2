//! Lists the images in an OCI layout, or in what `docker save` writes.

use serde_json::Value;

use super::blob::{Blob, Layout, hasher, items, text};
use crate::flaw::{ArchiveErrorKind, Flaw};

/// Indexes can nest, and name each other any number of times.
const DESCRIPTORS_MAX: usize = 1000;

const TAGS: [&str; 2] = ["io.containerd.image.name", "org.opencontainers.image.ref.name"];

pub struct Listed {
    pub tags: Vec<String>,
    /// As in `linux/arm/v7`.
    pub platform: Option<String>,
    /// That of its manifest, or else of its configuration.
    pub digest: String,
    pub parts: Parts,
}

pub enum Parts {
    InManifest(Blob),
    Known { config: Blob, layers: Vec<Blob> },
}

/// None if these files are no container image. Newer versions of Docker write both forms.
pub fn list(layout: &dyn Layout) -> Result<Option<Vec<Listed>>, Flaw> {
    let is_oci = layout.file("oci-layout")?.is_some() && layout.file("index.json")?.is_some();
    match is_oci.then(|| oci(layout)).transpose()? {
        Some(images) if !images.is_empty() => Ok(Some(images)),
        none => Ok(docker(layout)?.or(none)),
    }
}

fn oci(layout: &dyn Layout) -> Result<Vec<Listed>, Flaw> {
    let (mut images, mut absent, mut count) = (Vec::<Listed>::new(), None, 0);
    let mut indexes = vec![(Blob::at("index.json"), Vec::new())];
    while let Some((index, inherited)) = indexes.pop() {
        for descriptor in items(&index.json(layout)?["manifests"]) {
            count += 1;
            if count > DESCRIPTORS_MAX {
                return Err(too_many());
            }
            let (media_type, platform) = (text(&descriptor["mediaType"]), platform(&descriptor["platform"]));
            let is_index = media_type.contains(".index.") || media_type.contains(".manifest.list.");
            let is_image = media_type.is_empty() || media_type.contains(".manifest.");
            // Signatures and attestations are listed beside the images.
            let is_artifact = platform.as_deref() == Some("unknown/unknown")
                || descriptor["artifactType"].as_str().is_some_and(|kind| !kind.contains("image"));
            if is_artifact || !is_index && !is_image {
                continue;
            }
            let blob = Blob::described(descriptor)?;
            let own = TAGS.iter().filter_map(|&key| descriptor["annotations"][key].as_str());
            let tags = inherited
                .iter()
                .take(TAGS.len())
                .cloned()
                .chain(own.filter(|tag| is_name(tag)).map(String::from))
                .collect();
            let digest = blob.digest.clone().unwrap_or_default();
            if layout.file(&blob.path)?.is_none() {
                // Docker lists every platform, though it saves only those that it has pulled.
                absent.get_or_insert(blob);
            } else if is_index {
                indexes.push((blob, tags));
            } else if let Some(same) = images.iter_mut().find(|image| image.digest == digest) {
                same.tags.extend(tags);
            } else {
                images.push(Listed { tags, platform, digest, parts: Parts::InManifest(blob) });
            }
        }
    }
    match absent.filter(|_| images.is_empty()) {
        Some(blob) => blob.open(layout, 0).map(|_| images),
        None => Ok(images),
    }
}

fn platform(platform: &Value) -> Option<String> {
    let parts: Vec<_> = ["os", "architecture", "variant"].iter().filter_map(|&key| platform[key].as_str()).collect();
    Some(parts.join("/")).filter(|platform| is_name(platform))
}

/// Many archives have a `manifest.json`, so only one of just this shape counts.
fn docker(layout: &dyn Layout) -> Result<Option<Vec<Listed>>, Flaw> {
    let Ok(manifest) = Blob::at("manifest.json").json(layout) else { return Ok(None) };
    let entries = items(&manifest);
    if entries.is_empty() || !entries.iter().all(|entry| entry["Config"].is_string() && entry.get("Layers").is_some()) {
        return Ok(None);
    } else if entries.len() > DESCRIPTORS_MAX {
        return Err(too_many());
    }
    let image = |entry: &Value| {
        let path = text(&entry["Config"]);
        let hex = path.trim_end_matches(".json").rsplit(['/', ':']).next().unwrap_or_default();
        let config = Blob { digest: valid(format!("sha256:{hex}")), ..Blob::at(path) };
        let layer =
            |path: &str| Blob { digest: valid(path.trim_start_matches("blobs/").replace('/', ":")), ..Blob::at(path) };
        let layers = items(&entry["Layers"]).iter().map(text).map(layer).collect();
        let tags = items(&entry["RepoTags"]).iter().map(text).filter(|tag| is_name(tag)).map(String::from).collect();
        let digest = config.digest.clone().unwrap_or_else(|| path.into());
        Listed { tags, platform: None, digest, parts: Parts::Known { config, layers } }
    };
    Ok(Some(entries.iter().map(image).collect()))
}

fn valid(digest: String) -> Option<String> {
    Some(digest).filter(|digest| hasher(digest).is_ok())
}

/// Whether an image can be selected by it.
fn is_name(name: &str) -> bool {
    (1..=400).contains(&name.len()) && !name.contains(',')
}

fn too_many() -> Flaw {
    Flaw::new(ArchiveErrorKind::Unsupported, format!("it lists more than the limit of {DESCRIPTORS_MAX} images"))
}

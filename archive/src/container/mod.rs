//! Container images: an OCI layout, or what `docker save` writes. Each is a list of layers.

mod blob;
mod catalog;
mod select;

use std::sync::Arc;

pub use blob::Layout;
use blob::{Blob, items, quoted, text};
use catalog::Parts;

use crate::archive::Archive;
use crate::flaw::{ArchiveErrorKind, Flaw};
use crate::limits::Limits;
use crate::unpack::Unpacker;

/// Twice what Docker allows. Every lookup of a job goes through them all.
const LAYERS_MAX: usize = 256;

impl Unpacker<'_> {
    /// The layers of the container image that an archive holds, lowest first; or else the archive itself.
    pub fn layers(&self, archive: Archive, selection: Option<&str>) -> Result<Vec<Arc<Archive>>, Flaw> {
        let archive = Arc::new(archive);
        // A program may leave any files in its tree, and a save must give those back.
        let layers =
            if archive.index.is_save { None } else { self.layers_after(&archive, selection, archive.unpacked)? };
        match (layers, selection) {
            (Some(layers), _) => Ok(layers),
            (None, None) => Ok(vec![archive]),
            (None, Some(words)) => {
                let reason = format!("it is not a container image, so {} selects nothing", quoted(words));
                Err(Flaw::new(ArchiveErrorKind::Selection, reason))
            }
        }
    }

    /// The layers of the container image that these files are, if they are one.
    pub fn layers_in(&self, layout: &dyn Layout, selection: Option<&str>) -> Result<Option<Vec<Arc<Archive>>>, Flaw> {
        self.layers_after(layout, selection, 0)
    }

    /// The limits hold for all the layers together, and for what has been `unpacked` to reach them.
    fn layers_after(
        &self,
        layout: &dyn Layout,
        selection: Option<&str>,
        unpacked: u64,
    ) -> Result<Option<Vec<Arc<Archive>>>, Flaw> {
        let Some(images) = catalog::list(layout)? else { return Ok(None) };
        let blobs = checked_layers(layout, select::select(images, selection)?.parts)?;
        let total = blobs.iter().try_fold(0u64, |total, (blob, _)| total.checked_add(blob.size?));
        let mut limits = Limits { bytes: self.limits.bytes.saturating_sub(unpacked), ..self.limits };
        let (mut layers, mut done) = (Vec::new(), 0);
        for (blob, diff_id) in &blobs {
            // All of it is hashed, so its size is bounded even if it is read where it lies.
            let file = blob.open(layout, self.limits.bytes)?;
            let (size, progress) = (file.size(), |offset, _| (self.progress)(done + offset, total));
            let layer = Unpacker { limits, progress: &progress, ..*self }.index_layer(file).and_then(|layer| {
                let is_checked = blob.digest.as_ref() == Some(diff_id);
                if is_checked { Ok(layer) } else { blob::verify(&*layer.storage, diff_id).map(|()| layer) }
            });
            let layer = layer.map_err(|flaw| self.in_layer(flaw, layers.len() + 1, blob))?;
            limits.bytes = limits.bytes.saturating_sub(layer.unpacked);
            limits.entries = limits.entries.saturating_sub(layer.index.entries);
            done += size;
            layers.push(Arc::new(layer));
        }
        Ok(Some(layers))
    }

    /// Names the layer, and the whole limit instead of what was left of it.
    fn in_layer(&self, flaw: Flaw, number: usize, blob: &Blob) -> Flaw {
        let reason = match flaw.kind {
            ArchiveErrorKind::TooLarge => self.limits.too_large().reason,
            ArchiveErrorKind::TooManyEntries => self.limits.too_many().reason,
            _ => flaw.reason,
        };
        Flaw { reason: format!("{reason}, in layer {number} ({})", quoted(&blob.path)), ..flaw }
    }
}

/// An image's layers, each with the digest that it must have when it is unpacked.
fn checked_layers(layout: &dyn Layout, parts: Parts) -> Result<Vec<(Blob, String)>, Flaw> {
    let (config, layers) = match parts {
        Parts::Known { config, layers } => (config, layers),
        Parts::InManifest(blob) => {
            let manifest = blob.json(layout)?;
            let layers: Result<_, _> = items(&manifest["layers"]).iter().map(Blob::described).collect();
            Blob::described(&manifest["config"])
                .and_then(|config| Ok((config, layers?)))
                .map_err(|flaw| flaw.at(blob.path.as_bytes()))?
        }
    };
    let refuse = |kind, reason: String, blob: &Blob| Err(Flaw::new(kind, reason).at(blob.path.as_bytes()));
    if layers.len() > LAYERS_MAX {
        return Err(Flaw::new(
            ArchiveErrorKind::Unsupported,
            format!("the image has more than the limit of {LAYERS_MAX} layers"),
        ));
    }
    for layer @ Blob { media_type, .. } in &layers {
        if media_type.ends_with("+encrypted") {
            return refuse(ArchiveErrorKind::Encrypted, "it is encrypted".into(), layer);
        } else if !media_type.is_empty() && !media_type.contains(".tar") {
            return refuse(
                ArchiveErrorKind::Unsupported,
                format!("it is {}, and not a layer of files", quoted(media_type)),
                layer,
            );
        }
    }
    let settings = config.json(layout)?;
    let diff_ids = items(&settings["rootfs"]["diff_ids"]);
    if diff_ids.len() != layers.len() {
        let reason = format!("it has digests for {} layers, but the image has {}", diff_ids.len(), layers.len());
        return refuse(ArchiveErrorKind::Corrupt, reason, &config);
    }
    Ok(layers.into_iter().zip(diff_ids.iter().map(|id| text(id).into())).collect())
}

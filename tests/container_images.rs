//! Container images: OCI layouts that umoci makes, and what `docker save` writes.

use sandtree::image::{ArchiveErrorKind as Kind, ArchiveOptions};
use sandtree::{Error, Image};
use serde_json::{Value, json};
use sha2::{Digest, Sha256, Sha512};

use crate::support::Scratch;
use crate::trees::{job_over, names, saved};

const LAYERS: &str = "
    mkdir -p low/usr/lib up/lib; echo old > low/usr/lib/old; echo > low/gone; ln -s usr/lib low/lib
    echo new > up/lib/new; touch up/.wh.gone; tar -C low -cf 0.tar .; tar -C up -cf 1.tar lib/new .wh.gone";
const STACKED: &str = "/lib /usr /usr/lib /usr/lib/new /usr/lib/old";

const MANIFEST: &str = "application/vnd.oci.image.manifest.v1+json";
const INDEX: &str = "application/vnd.oci.image.index.v1+json";
const LAYER: &str = "application/vnd.oci.image.layer.v1.tar";

fn digest(bytes: &[u8]) -> String {
    format!("sha256:{:x}", Sha256::digest(bytes))
}

/// An OCI layout in `oci`, put together by hand.
struct Layout(Scratch);

impl Layout {
    fn new() -> Self {
        let scratch = Scratch::made_by(LAYERS);
        scratch.write("oci/oci-layout", r#"{"imageLayoutVersion":"1.0.0"}"#);
        Self(scratch)
    }

    fn path(descriptor: &Value) -> String {
        format!("oci/blobs/{}", descriptor["digest"].as_str().unwrap().replace(':', "/"))
    }

    fn blob(&self, media_type: &str, bytes: impl AsRef<[u8]>) -> Value {
        let bytes = bytes.as_ref();
        let descriptor = json!({ "mediaType": media_type, "digest": digest(bytes), "size": bytes.len() });
        self.0.write(&Self::path(&descriptor), bytes);
        descriptor
    }

    fn config(&self, tars: &[&str]) -> Value {
        let diff_ids: Vec<_> = tars.iter().map(|name| digest(&self.0.read(name))).collect();
        self.blob("application/json", json!({ "rootfs": { "diff_ids": diff_ids } }).to_string())
    }

    fn manifest(&self, config: &Value, layers: &[Value]) -> Value {
        self.blob(MANIFEST, json!({ "config": config, "layers": layers }).to_string())
    }

    fn packed(&self, tar: &str) -> Value {
        self.blob(&format!("{LAYER}+zstd"), zstd::encode_all(&*self.0.read(tar), 1).unwrap())
    }

    /// An image with one file, of this name.
    fn image_with(&self, name: &str) -> Value {
        self.0.sh(&format!("touch {name}; tar -cf one.tar {name}"));
        self.manifest(&self.config(&["one.tar"]), &[self.packed("one.tar")])
    }

    fn list(&self, manifests: &[Value]) {
        self.0.write("oci/index.json", json!({ "manifests": manifests }).to_string());
    }

    fn open(&self, options: &ArchiveOptions) -> Result<String, (Kind, String)> {
        outcome(options.open(self.0.path("oci")))
    }

    #[track_caller]
    fn refuses(&self, kind: Kind, words: &[&str]) {
        let (found, message) = self.open(&ArchiveOptions::new()).unwrap_err();
        assert!(found == kind && words.iter().all(|word| message.contains(word)), "{found:?}: {message}");
    }
}

fn outcome(opened: sandtree::Result<Image>) -> Result<String, (Kind, String)> {
    match opened {
        Ok(image) => Ok(names(&job_over(&[image]))),
        Err(error @ Error::Archive { kind, .. }) => Err((kind, error.to_string())),
        Err(error) => panic!("{error}"),
    }
}

fn with(mut descriptor: Value, key: &str, value: Value) -> Value {
    descriptor[key] = value;
    descriptor
}

fn tagged(descriptor: Value, tag: &str) -> Value {
    with(descriptor, "annotations", json!({ "org.opencontainers.image.ref.name": tag }))
}

#[test]
fn an_oci_layout_gives_its_layers_in_order_from_a_directory_an_archive_or_a_pipe() {
    let scratch = Scratch::made_by(&format!(
        "{LAYERS}; umoci init --layout oci; umoci new --image oci:x
         for layer in 0 1; do umoci raw add-layer --image oci:x $layer.tar; done
         tar -C oci -cf a.tar .; cd oci; tar -czf ../a.tgz *; zip -qr ../a.zip .
         python3 -m tarfile -c ../python.tar *; tar -Hustar --numeric-owner -cf ../bare.tar ."
    ));
    for form in ["oci", "a.tar", "a.tgz", "a.zip", "python.tar", "bare.tar"] {
        assert_eq!(names(&scratch.job(&[form])), STACKED, "{form}");
    }
    assert_eq!(scratch.sh("run --image oci::/in $TOOL cat /in/lib/new"), "new\n");
    assert_eq!(scratch.sh("cat a.tar | run --image /dev/stdin#x $TOOL cat /lib/old"), "old\n");
}

#[test]
fn a_layer_needs_no_end_mark_since_its_digest_shows_that_it_is_whole() {
    let layout = Layout::new();
    layout.0.sh("umoci init --layout u; umoci new --image u:x; umoci insert --rootless --image u:x up/lib/new /f");
    assert_eq!(layout.0.job(&["u"]).fs().read("/f").unwrap(), b"new\n");
    for (length, expected) in [(1024, true), (700, true), (516, true), (515, false), (300, false)] {
        layout.0.sh(&format!("tar -C up/lib -c new | head -c {length} > cut.tar"));
        for layer in [layout.packed("cut.tar"), layout.blob(LAYER, layout.0.read("cut.tar"))] {
            layout.list(&[layout.manifest(&layout.config(&["cut.tar"]), &[layer])]);
            assert_eq!(layout.open(&ArchiveOptions::new()).is_ok(), expected, "{length}");
        }
    }
}

#[test]
fn dockers_older_format_is_read_and_checked() {
    let scratch = Scratch::made_by(&format!(
        r#"{LAYERS}; mkdir -p d/a d/b d/c; cp 0.tar d/a/layer.tar; cp 1.tar d/b/layer.tar; ln -s ../b/layer.tar d/c/layer.tar
           sum() {{ sha256sum | cut -c-64; }}; low=\"sha256:$(sum < 0.tar)\"; up=\"sha256:$(sum < 1.tar)\"
           config() {{ echo '{{"rootfs":{{"diff_ids":['$1']}}}}' > c; name=$(sum < c).json; mv c d/$name; echo $name; }}
           echo '[{{"Config":"'$(config $low,$up,$up)'","RepoTags":["app:latest"],"Layers":["a/layer.tar","b/layer.tar","c/layer.tar"]}},
                  {{"Config":"'$(config $low)'","RepoTags":null,"Layers":["a/layer.tar"]}}]' > d/manifest.json
           tar -C d -cf a.tar .; sed 's/\x00old$/\x00bad/' a.tar > layer.tar; sed s/rootfs/ROOTFS/ a.tar > config.tar"#
    ));
    let open = |name, image| outcome(ArchiveOptions::new().select(image).open(scratch.path(name)));
    assert_eq!([open("a.tar", "app"), open("d", "app:latest")], [Ok(STACKED.into()), Ok(STACKED.into())]);
    assert!(open("layer.tar", "app").unwrap_err().1.contains(r#"in layer 1 ("a/layer.tar")"#));
    assert!(open("config.tar", "app").unwrap_err().1.contains(".json: the archive is corrupt: the contents do not"));
    let choices = r#"it holds 2 images; select one of "app:latest", "sha256:"#;
    scratch.try_sh("run --image a.tar $TOOL").fails(125, &[choices, "FILE#IMAGE"]);
    scratch.try_sh("run --image a.tar#app --save-changes a.tar $TOOL").fails(2, &["would lose"]);
    assert_eq!(scratch.sh("cp 0.tar a.tar#app; run --image a.tar#app $TOOL cat /gone"), "\n");
}

#[test]
fn one_of_several_images_is_selected_by_tag_platform_or_digest() {
    let layout = Layout::new();
    let on = |descriptor, architecture: &str| {
        let (os, variant) =
            (if architecture == "unknown" { "unknown" } else { "linux" }, (architecture == "arm64").then_some("v8"));
        with(descriptor, "platform", json!({ "os": os, "architecture": architecture, "variant": variant }))
    };
    let absent = json!({ "mediaType": MANIFEST, "digest": digest(b"not pulled"), "size": 10 });
    let platforms = [
        on(layout.image_with("amd"), "amd64"),
        on(layout.image_with("arm"), "arm64"),
        on(layout.image_with("attestation"), "unknown"),
        on(absent, "s390x"),
    ];
    let nested = layout.blob(INDEX, json!({ "manifests": platforms }).to_string());
    let other = on(layout.image_with("other"), "amd64");
    layout.list(&[tagged(nested, "docker.io/library/app:1"), tagged(other.clone(), "b"), tagged(other.clone(), "c")]);

    let open = |image: &str| layout.open(ArchiveOptions::new().select(image));
    let start = &other["digest"].as_str().unwrap()[..15];
    for (image, file) in
        [("b", "/other"), ("c", "/other"), (start, "/other"), ("linux/arm64", "/arm"), ("app:1,linux/amd64", "/amd")]
    {
        assert_eq!(open(image), Ok(file.into()), "{image}");
    }
    layout.refuses(
        Kind::Selection,
        &[r#"3 images; select one of "b", "docker.io/library/app:1,linux/amd64", "linux/arm64/v8""#],
    );
    assert!(open("app:1").unwrap_err().1.contains(r#"2 of its images fit "app:1""#));
    for image in ["linux/s390x", "linux/arm", "app", ""] {
        assert!(open(image).unwrap_err().1.contains("it holds no image"), "{image}");
    }
    assert_eq!(outcome(ArchiveOptions::new().select("b").open(layout.0.path("0.tar"))).unwrap_err().0, Kind::Selection);

    layout.list(&[tagged(other, "\x1b[2J"), layout.image_with("second")]);
    layout.refuses(Kind::Selection, &[r#""\u{1b}[2J""#]);
}

#[test]
fn every_blob_must_be_there_with_its_size_and_digest() {
    let layout = Layout::new();
    let (config, layers) =
        (layout.config(&["0.tar", "1.tar"]), [layout.packed("0.tar"), layout.blob(LAYER, layout.0.read("1.tar"))]);
    let manifest = layout.manifest(&config, &layers);
    let index = layout.blob(INDEX, json!({ "manifests": [manifest] }).to_string());
    layout.list(std::slice::from_ref(&index));
    for path in [&index, &manifest, &config, &layers[0], &layers[1]].map(Layout::path) {
        let (whole, entry) = (layout.0.read(&path), &path["oci/".len()..]);
        layout.0.write(&path, [&whole[..whole.len() - 1], b"?"].concat());
        layout.refuses(Kind::Corrupt, &[entry, "do not have the digest"]);
        layout.0.write(&path, &whole[1..]);
        layout.refuses(Kind::Corrupt, &[entry, "bytes instead of"]);
        layout.0.sh(&format!("rm {path}; mkfifo {path}"));
        layout.refuses(Kind::Corrupt, &[entry, "lacks this file"]);
        layout.0.sh(&format!("rm {path}"));
        layout.0.write(&path, whole);
    }
    assert_eq!(layout.open(&ArchiveOptions::new()), Ok(STACKED.into()));

    layout.list(&[layout.manifest(&layout.config(&["1.tar", "0.tar"]), &layers)]);
    layout.refuses(Kind::Corrupt, &["do not have the digest", "in layer 1"]);
    layout.list(&[layout.manifest(&layout.config(&["0.tar"]), &layers)]);
    layout.refuses(Kind::Corrupt, &["digests for 1 layers"]);

    let long = json!({ "digest": format!("sha512:{:x}", Sha512::digest(layout.0.read("1.tar"))) });
    layout.0.write(&Layout::path(&long), layout.0.read("1.tar"));
    layout.list(&[layout.manifest(&config, &[layers[0].clone(), long])]);
    assert_eq!(layout.open(&ArchiveOptions::new()), Ok(STACKED.into()));
}

#[test]
fn what_is_no_image_of_files_is_refused_with_its_cause() {
    let layout = Layout::new();
    let (config, layer) = (layout.config(&["0.tar"]), layout.packed("0.tar"));
    for (key, value, kind, cause) in [
        ("mediaType", "application/wasm", Kind::Unsupported, "not a layer of files"),
        ("mediaType", "application/vnd.oci.image.layer.v1.tar+gzip+encrypted", Kind::Encrypted, "encrypted"),
        ("digest", "sha256:../../../0.tar", Kind::Unsupported, "no SHA-256"),
    ] {
        layout.list(&[layout.manifest(&config, &[with(layer.clone(), key, value.into())])]);
        layout.refuses(kind, &[cause]);
    }
    layout.list(&[layout.manifest(&config, &vec![layer; 257])]);
    layout.refuses(Kind::Unsupported, &["256 layers"]);
    let nest = |inner: Value, _| layout.blob(INDEX, json!({ "manifests": vec![inner; 10] }).to_string());
    layout.list(&[(0..30).fold(layout.image_with("f"), nest)]);
    layout.refuses(Kind::Unsupported, &["1000 images"]);
    layout.list(&[]);
    layout.refuses(Kind::Unsupported, &["no image"]);
    layout.0.write("oci/index.json", "{");
    layout.refuses(Kind::Corrupt, &["index.json"]);
}

#[test]
fn a_layout_cannot_name_a_file_outside_its_directory() {
    let layout = Layout::new();
    let config = Layout::path(&layout.config(&["0.tar"])).replace("oci/", "");
    layout.0.sh("ln -s ../0.tar oci/link; cp 0.tar oci/inside");
    for path in ["inside", "../0.tar", "link", &layout.0.path("0.tar")] {
        layout.0.write("oci/manifest.json", json!([{ "Config": config, "Layers": [path] }]).to_string());
        assert_eq!(layout.open(&ArchiveOptions::new()).is_ok(), path == "inside", "{path}");
    }
}

#[test]
fn the_limits_hold_for_all_the_layers_together() {
    let layout = Layout::new();
    layout.list(&[layout.manifest(&layout.config(&["0.tar"; 3]), &vec![layout.packed("0.tar"); 3])]);
    let open = |bytes, entries| layout.open(ArchiveOptions::new().max_bytes(bytes).max_entries(entries));
    open(3 * 10240, 18).unwrap();
    assert!(open(3 * 10240 - 1, 18).unwrap_err().1.contains("limit of 30719 bytes, in layer 3"));
    assert!(open(3 * 10240, 17).unwrap_err().1.contains("limit of 17 entries, in layer 3"));
}

#[test]
fn a_save_or_an_archive_with_some_other_manifest_is_never_a_container_image() {
    let layout = Layout::new();
    layout.list(&[layout.image_with("f")]);
    let job = job_over(&[Image::directory(layout.0.path("oci")).unwrap()]);
    assert_eq!(outcome(Image::from_bytes("save", saved(&job))), Ok(names(&job)));
    job.fs().write("/oci-layout", "{}").and_then(|()| job.fs().write("/index.json", "{}")).unwrap();
    assert_eq!(names(&job_over(&[job.snapshot().unwrap()])), names(&job));

    for text in [r#"{"name":"an extension"}"#, "[]", r#"[{"Config":1}]"#, "not JSON"] {
        layout.0.write("manifest.json", text);
        layout.0.sh("tar -cf web.tar manifest.json");
        assert_eq!(names(&layout.0.job(&["web.tar"])), "/manifest.json");
    }
}

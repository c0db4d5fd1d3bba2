//! An upper layer that has entries beneath a lower layer's symbolic link, and none for the link's name.

use sandtree::{Image, Job};

use crate::support::Scratch;
use crate::trees::{describe, job_over, names};

/// Makes `0.tar`, `1.tar` and so on. In a layer, `NAME/` is a directory, `NAME>TARGET` a link, and `NAME` a file.
fn layers(layers: &[&str]) -> (Scratch, Vec<Image>) {
    let scratch = Scratch::with(&[]);
    let open = |(number, entries): (usize, &&str)| {
        let mut archive = tar::Builder::new(Vec::new());
        for entry in entries.split(' ') {
            let mut header = tar::Header::new_gnu();
            header.set_mode(0o755);
            header.set_size(0);
            if let Some((name, target)) = entry.split_once('>') {
                header.set_entry_type(tar::EntryType::Symlink);
                archive.append_link(&mut header, name, target).unwrap();
            } else {
                header.set_entry_type(tar::EntryType::new(if entry.ends_with('/') { b'5' } else { b'0' }));
                archive.append_data(&mut header, entry, &[][..]).unwrap();
            }
        }
        Image::open(scratch.write(&format!("{number}.tar"), archive.into_inner().unwrap())).unwrap()
    };
    let images = layers.iter().enumerate().map(open).collect();
    (scratch, images)
}

fn shape(job: &Job) -> Vec<String> {
    describe(job).iter().map(|(path, file)| format!("{path} {:?} {}", file.file_type, file.contents)).collect()
}

#[test]
fn a_layer_passes_through_a_lower_link_as_it_does_in_umoci() {
    for stack in [
        &["usr/lib/old lib>usr/lib", "lib/new"][..],
        &["usr/lib/old lib>/usr/lib", "./ lib/deep/er/new lib/deep/ usr/ usr/lib/beside"],
        &["usr/lib/old usr/x/lib64>../lib", "usr/ usr/x/ usr/x/lib64/new"],
        &["real/old a>b b>c/../real c/", "a/new b/other"],
        &["real/old up>../../../real", "up/new"],
        &["lib>missing/too", "lib/new"],
        &["lib>gone/../there", "lib/new"],
        &["top>/ kept", "top/new"],
        &["usr/lib/sub>/opt opt/old lib>usr/lib", "lib/sub/new"],
        &["usr/lib/old usr/lib/kept lib>usr/lib", "lib/.wh.old"],
        &["usr/lib/old lib>usr/lib", "usr/lib/own lib/.wh..wh..opq lib/new"],
        &["usr/lib/old lib>usr/lib", "lib/ lib/new"],
        &["usr/lib/old lib>usr/lib", ".wh.lib lib/new"],
        &["usr/lib/old lib>usr/lib", "lib/new", "lib/newer lib/.wh.new"],
        &["usr/lib/old lib>usr/lib", "lib/new", "lib/ lib/own"],
        &["usr/lib/old lib>usr/lib", "lib/new", "opt/ lib>opt", "lib/last"],
        &["usr/lib/old lib>usr/lib", "lib/new", ".wh.usr"],
        &["lib>usr/lib", "usr/ usr/lib/ usr/lib/own lib/new"],
    ] {
        let (scratch, images) = layers(stack);
        scratch.sh("umoci init --layout oci; umoci new --image oci:x
             for layer in *.tar; do umoci raw add-layer --image oci:x $layer; done
             umoci raw unpack --rootless --image oci:x out");
        let (job, unpacked) = (job_over(&images), job_over(&[Image::directory(scratch.path("out")).unwrap()]));
        assert_eq!(shape(&job), shape(&unpacked), "{stack:?}");
        assert!(job.changes().unwrap().is_empty());
        job.verify().unwrap();
    }
}

#[test]
fn the_target_has_the_entries_before_the_link_is_looked_at() {
    let job = job_over(&layers(&["usr/lib/old lib>usr/lib", "lib/new"]).1);
    job.fs().rename("/usr/lib/new", "/moved").unwrap();
    assert_eq!(names(&job_over(&[job.snapshot().unwrap()])), "/lib /moved /usr /usr/lib /usr/lib/old");
}

#[test]
fn a_link_never_leads_a_layer_out_of_the_place_that_it_was_given() {
    let (_, images) = layers(&["absolute>/etc up>../../etc", "absolute/a up/b"]);
    let job = Job::builder().bare(true).image(&images[0], "/in").image(&images[1], "/in").build().unwrap();
    assert_eq!(names(&job), "/in /in/absolute /in/etc /in/etc/a /in/etc/b /in/up");
}

#[test]
fn a_link_that_cannot_lead_to_a_directory_is_replaced() {
    let job = job_over(&layers(&["file a>file b>b c>file/below", "a/1 b/2 c/3"]).1);
    assert_eq!(names(&job), "/a /a/1 /b /b/2 /c /c/3 /file");
    job.verify().unwrap();
}

#[test]
fn a_zip_passes_through_a_host_directorys_link() {
    let scratch =
        Scratch::made_by("mkdir -p d/usr/lib lib; ln -s usr/lib d/lib; echo new > lib/f; zip -qD a.zip lib/f");
    assert_eq!(scratch.sh("run --dir d::/ --image a.zip $TOOL cat /usr/lib/f"), "new\n");
}

//! Where a host's files show in a job, and where its programs start.

use crate::support::{Scratch, program};

#[test]
fn dot_is_the_users_files_and_nothing_else() {
    let scratch = Scratch::with(&[("a", "1")]);
    let steps = "$TOOL put /tmp/t 2 put /dev/null 3 cat /tmp/t put b 4 ls /";
    assert_eq!(scratch.sh(&format!("run --dir . {steps}")), "2.\n..\na\nb\n");
    for result in
        ["--export /::.", "--commit", "--patch - $TOOL put /tmp/t 2 put b 4 | git apply #", "--save-changes $l"]
    {
        let apply = if result.starts_with("--save") { "$SANDTREE apply --dir . $l" } else { "" };
        let script = format!("l=$(mktemp)\nrun --dir . {result} {steps} > /dev/null\n{apply}\nls -A; rm b $l");
        assert_eq!(scratch.sh(&script), "a\nb\n", "{result}");
    }
}

#[test]
fn the_users_own_tmp_is_theirs() {
    let scratch = Scratch::with(&[("tmp/old", "1")]);
    assert_eq!(scratch.sh("run --dir . --commit $TOOL put /tmp/new 2 ls /; ls tmp"), ".\n..\ntmp\nnew\nold\n");
}

#[test]
fn a_file_in_the_place_of_dev_is_pointed_out() {
    Scratch::with(&[("dev", "")]).try_sh("run --dir . $TOOL").fails(0, &["hides the job's /dev"]);
}

#[test]
fn one_file_shows_without_its_neighbours() {
    let scratch = Scratch::with(&[("app.conf", "yes"), ("secret", "no")]);
    assert_eq!(scratch.sh("run --dir app.conf::/etc/a $TOOL ls /etc cat /etc/a"), ".\n..\na\nyes");
    assert_eq!(scratch.sh("ln -s app.conf link; run --dir link $TOOL cat /link"), "yes");
    assert!(scratch.sh("echo 'cat /etc/secret' | $SANDTREE shell --json --dir app.conf::/etc/a").contains("ENOENT"));
    scratch.try_sh("run --dir app.conf::/ $TOOL").fails(2, &["app.conf::/app.conf"]);
}

#[test]
fn a_hosts_path_may_hold_two_colons() {
    let scratch = Scratch::with(&[("a::b/f", "1"), ("c/f", "2")]);
    assert_eq!(
        scratch.sh("run --dir a::b::/d --dir a::b --dir c::/x::y $TOOL cat /d/f cat /a::b/f cat /x::y/f"),
        "112"
    );
}

#[test]
fn a_layer_that_hides_an_earlier_ones_place_is_pointed_out() {
    let scratch = Scratch::with(&[("outer/sub", "a file"), ("inner/f", "")]);
    scratch.try_sh("run --dir inner::/w/sub --dir outer::/w $TOOL").fails(0, &["hides", "/w/sub"]);
    assert_eq!(scratch.sh("run --dir outer::/w --dir inner::/w/other $TOOL 2>&1"), "");
}

#[test]
fn a_wait_for_a_hosts_fifo_is_explained() {
    let scratch = Scratch::made_by("mkfifo pipe");
    scratch.try_sh("run --timeout 300ms --dir . $TOOL cat /pipe").fails(124, &["FIFO", "/pipe", "its own copy"]);
}

#[test]
fn a_folder_that_can_be_read_but_not_searched_is_listed() {
    let scratch = Scratch::made_by("mkdir -p d/sub; touch d/file; chmod 444 d");
    // Root searches any folder, unless it gives that up.
    let drop = "$([ $(id -u) != 0 ] || echo setpriv --bounding-set -dac_override,-dac_read_search)";
    let answers =
        scratch.sh(&format!("printf 'ls /d\\ncat /d/file\\n' | {drop} $SANDTREE shell --json --dir .; chmod 755 d"));
    assert!(answers.contains(r#"[".","..","file","sub"]"#) && answers.contains("EACCES"), "{answers}");
}

#[test]
fn the_working_directory_is_where_relative_paths_start() {
    let scratch = Scratch::with(&[("d/f", "found")]);
    assert_eq!(scratch.sh("run --dir d --cwd /tmp/../d $TOOL env PWD"), "/d\n");
    assert_eq!(scratch.sh("run --dir d --cwd /d --env PWD=own $TOOL env PWD"), "own\n");
    assert!(scratch.sh("echo 'cat f' | $SANDTREE shell --json --dir d --cwd /d").contains("found"));
    scratch.try_sh("run --cwd /none $TOOL").fails(125, &["/none"]);
}

#[test]
fn preopens_take_the_place_of_the_root_for_modules_and_components() {
    let scratch = Scratch::with(&[("a/f", "1"), ("b/f", "2"), ("c/f", "3")]);
    scratch.write(
        "tool.wasm",
        sandtree::compose::adapt("tool", std::fs::read(program("fixtures/tool")).unwrap()).unwrap(),
    );
    for tool in ["$TOOL", "tool.wasm"] {
        let job = format!("run --dir a --dir b --dir c --cwd /b --preopen . --preopen /a {tool}");
        assert_eq!(scratch.sh(&format!("{job} cat f cat /a/f")), "21");
        assert_ne!(scratch.try_sh(&format!("{job} cat /c/f")).status, 0);
    }
    scratch.try_sh("run --preopen /none $TOOL").fails(125, &["/none"]);
}

//! The example of a plugin host.

#[path = "../examples/plugin-host.rs"]
#[expect(dead_code, reason = "its `main` is not called")]
mod example;

#[test]
fn a_plugin_that_misbehaves_is_stopped_while_the_others_finish() {
    let mut output = Vec::new();
    example::host(&mut output).unwrap();
    let expected = r#"hog timed out
  holds 64 KiB
  A /tmp/hoard
  sees Some("be kind")
shout exited with status 0
  holds 1 KiB
  M /shared/notes.txt
  sees Some("BE KIND")
tidy exited with status 0
  holds 0 KiB
  D /shared/notes.txt
  sees None
"#;
    assert_eq!(String::from_utf8(output).unwrap(), expected);
}

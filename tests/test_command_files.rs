//! `sandtree test`: the JSON file beside a program.

use crate::support::{program, sandtree};
use crate::test_command::{Suite, failed, results};

#[test]
fn paths_are_relative_to_the_file() {
    let json = r#"{
        "root": "tree", "dir": ["more", "more::/else"], "stdout": "one two two ",
        "args": ["cat", "/a", "cat", "/more/b", "cat", "/else/b"]
    }"#;
    let suite = Suite::of(&[("deep/a", json)]);
    suite.0.write("deep/tree/a", "one ");
    suite.0.write("deep/more/b", "two ");
    assert_eq!(results(&suite.test(&["deep"]).success()), ["PASS a"]);
    assert_eq!(results(&sandtree(&["test", &suite.0.path("deep/a.wasm")]).success()), ["PASS a"]);
}

#[test]
fn an_image_lies_over_those_of_the_command_line() {
    let suite =
        Suite::of(&[("deep/a", r#"{"image": "top.tar", "args": ["cat", "/a", "cat", "/b"], "stdout": "top low"}"#)]);
    for (archive, text, other) in [("deep/top.tar", "top ", "/c"), ("low.tar", "low", "/b")] {
        let steps = ["put", "/a", text, "put", other, text];
        sandtree(&[&["run", "--save", &suite.0.path(archive), &program("fixtures/tool")], &steps[..]].concat())
            .success();
    }
    assert_eq!(results(&suite.test(&["deep", "--image", "low.tar"]).success()), ["PASS a"]);
}

#[test]
fn a_job_option_is_a_key_in_either_spelling() {
    let full = |key| format!(r#"{{{key}, "args": ["put", "/a", "", "put", "/b", ""], "stderr_contains": "errno 51"}}"#);
    let (snake, kebab) = (full(r#""max_inodes": 1, "exit_code": 1"#), full(r#""max-inodes": "1", "exit-code": 1"#));
    assert_eq!(results(&Suite::of(&[("kebab", &kebab), ("snake", &snake)]).test(&["."]).success()).len(), 2);
}

#[test]
fn a_run_lies_over_its_file_and_the_file_over_the_command_line() {
    let json = r#"{
        "args": ["env", "A", "env", "B", "env", "C", "ls", "/tmp"], "env": {"B": "file", "C": "file"}, "bare": false,
        "runs": [{"env": ["C=run"], "stdout": "line\nfile\nrun\n.\n..\n"}, {"args": [], "stdout": ""}]
    }"#;
    let report = Suite::of(&[("a", json)]).test(&[".", "--bare", "--env", "A=line", "--env", "B=line"]).success();
    assert_eq!(results(&report), ["PASS a (run 1)", "PASS a (run 2)"]);
}

#[test]
fn null_means_left_out() {
    let json = r#"{"args": null, "root": null, "env": null, "stdout": null, "exit_code": null, "timeout": null}"#;
    assert_eq!(results(&Suite::of(&[("a", json)]).test(&["."]).success()), ["PASS a"]);
}

#[test]
fn the_suites_list_of_operations_is_understood() {
    let json = |read, status| {
        format!(
            r#"{{"proposals": [], "operations": [
                {{"type": "run", "args": ["env", "A", "echo", "exit", "3"], "env": {{"A": "b"}}}},
                {{"type": "read", "payload": "b\n"}}, {{"type": "write", "id": "stdin", "payload": "input"}},
                {{"type": "read", "id": "stdout", "payload": "{read}"}}, {{"type": "wait", "exit_code": {status}}}
            ]}}"#
        )
    };
    let suite = Suite::of(&[("right", &json("in", 3)), ("status", &json("in", 0)), ("text", &json("out", 3))]);
    assert_eq!(results(&failed(suite.test(&["."]), &[])), ["PASS right", "FAIL status", "FAIL text"]);
}

#[test]
fn utf16_byte_order_marks_and_crlf_just_work() {
    let json =
        "\u{FEFF}{\r\n  \"args\": [\"say\", \"é\", \"exit\", 3],\r\n  \"stdout\": \"é\\n\", \"exit_code\": 3\r\n}\r\n";
    let suite = Suite::of(&[("utf8", json)]);
    for (name, bytes) in [("big", u16::to_be_bytes as fn(u16) -> [u8; 2]), ("little", u16::to_le_bytes)] {
        let wide: Vec<_> = json.encode_utf16().flat_map(bytes).collect();
        suite.add(name, &program("fixtures/tool"), &wide);
        suite.add(&format!("{name}_unmarked"), &program("fixtures/tool"), &wide[2..]);
    }
    assert_eq!(results(&suite.test(&["."]).success()).len(), 5);
}

#[test]
fn a_wrong_file_fails_its_test_alone_with_the_line_and_the_cause() {
    let mistakes: [(&[u8], &str); 17] = [
        (br#""exitcode": 1"#, "unknown key `exitcode`"),
        (br#""runs": [{"stdot": ""}]"#, "unknown key `stdot`"),
        (br#""args" []"#, "not JSON: expected `:`"),
        (br#""args": "say hi""#, "`args` takes a list"),
        (br#""args": ["a\u0000b"]"#, "NUL"),
        (br#""exit_code": 1.5"#, "a whole number"),
        (br#""max_bytes": "lots""#, "invalid `max-bytes`: write a size"),
        (br#""max_open": -1"#, "invalid `max-open`"),
        (br#""threads": 0"#, "from 1 to"),
        (br#""profile": "vms""#, "no profile named `vms`"),
        (br#""bare": "yes""#, "true or false"),
        (br#""save": "out.tar""#, "`save` is not for a test"),
        (br#""name": "again""#, "given twice"),
        (br#""runs": []"#, "one or more runs"),
        (br#""proposals": ["http"]"#, "does not provide `http`"),
        (br#""operations": [{"type": "connect"}]"#, "`connect`"),
        (b"\"stdout\": \"caf\xE9\"", "not UTF-8"),
    ];
    let suite = Suite::of(&[("good", "{}")]);
    for (number, (line, _)) in mistakes.iter().enumerate() {
        suite.add(
            &format!("bad{number}"),
            &program("fixtures/tool"),
            [b"{\n\"name\": \"x\",\n", *line, b"\n}"].concat(),
        );
    }
    let report = failed(suite.test(&["."]), &["18 tests run: 1 passed, 17 failed"]);
    for (number, (_, cause)) in mistakes.iter().enumerate() {
        let place = format!("bad{number}.json:3:");
        assert!(report.lines().any(|line| line.contains(&place) && line.contains(cause)), "{place} {cause}\n{report}");
    }
}

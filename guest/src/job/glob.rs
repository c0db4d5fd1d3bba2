//! The patterns of faults: `*` is any bytes, slashes too; `?` is one character; `[a-z]` and `[!a-z]`
//! are one of a set; `\` takes the next character as it is.

/// Takes time in proportion to the product of the lengths at worst, and never recurses.
pub fn matches(pattern: &[u8], path: &[u8]) -> bool {
    let [pattern, path] = [pattern, path].map(|bytes| String::from_utf8_lossy(bytes).chars().collect::<Vec<_>>());
    let (mut pattern, mut path) = (&pattern[..], &path[..]);
    // What follows the latest `*`, and the text that it was last tried on.
    let mut retry = None;
    loop {
        if let ['*', after @ ..] = pattern {
            (pattern, retry) = (after, Some((after, path)));
            continue;
        }
        let Some((&character, rest)) = path.split_first() else {
            return pattern.is_empty();
        };
        if let Some(after) = accept(pattern, character) {
            (pattern, path) = (after, rest);
        } else if let Some((after, [_, shorter @ ..])) = retry {
            (pattern, path, retry) = (after, shorter, Some((after, shorter)));
        } else {
            return false;
        }
    }
}

/// The rest of the pattern, if its first element stands for `character`.
fn accept(pattern: &[char], character: char) -> Option<&[char]> {
    match pattern {
        [] => None,
        ['?', rest @ ..] => Some(rest),
        ['[', rest @ ..] if let Some(end) = rest.iter().skip(1).position(|&end| end == ']') => {
            is_in_set(&rest[..=end], character).then(|| &rest[end + 2..])
        }
        ['\\', literal, rest @ ..] | [literal, rest @ ..] => (*literal == character).then_some(rest),
    }
}

fn is_in_set(set: &[char], character: char) -> bool {
    let (negated, mut set) = match set {
        ['!' | '^', rest @ ..] => (true, rest),
        _ => (false, set),
    };
    let mut found = false;
    loop {
        (found, set) = match set {
            [] => return found != negated,
            [low, '-', high, rest @ ..] => (found || (*low..=*high).contains(&character), rest),
            [single, rest @ ..] => (found || *single == character, rest),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn patterns_match_as_documented() {
        let cases = [
            ("*", "", true),
            ("/nfs/*", "/nfs/a/b", true),
            ("/nfs/*", "/nfs", false),
            ("*.db", "/a.db.db", true),
            ("*.db", "/a.db-journal", false),
            ("/caf?", "/café", true),
            ("/[a-c]x", "/bx", true),
            ("/[!a-c]x", "/bx", false),
            ("/[]]", "/]", true),
            ("/a[", "/a[", true),
            (r"/\*", "/*", true),
            (r"/\*", "/a", false),
            ("/*a*a*a*b", "/aaaaaaaaaaaaaaaa", false),
        ];
        for (pattern, path, expected) in cases {
            assert_eq!(matches(pattern.as_bytes(), path.as_bytes()), expected, "{pattern} on {path}");
        }
    }
}

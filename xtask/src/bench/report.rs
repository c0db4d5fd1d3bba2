//! Figures as text.

pub fn table(title: &str, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    println!("\n## {title}\n\n| {} |\n|---|{}", header.join(" | "), "--:|".repeat(header.len() - 1));
    rows.into_iter().for_each(|row| println!("| {} |", row.join(" | ")));
}

/// A whole number, with commas.
pub fn number(value: f64) -> String {
    let digits = format!("{value:.0}");
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub fn ratio(value: f64) -> String {
    match value {
        100.0.. => format!("{}×", number(value)),
        2.0.. => format!("{value:.1}×"),
        _ => format!("{value:.2}×"),
    }
}

pub fn duration(nanoseconds: f64) -> String {
    match nanoseconds {
        1e9.. => format!("{:.2} s", nanoseconds / 1e9),
        1e6.. => format!("{:.1} ms", nanoseconds / 1e6),
        1e3.. => format!("{:.1} µs", nanoseconds / 1e3),
        _ => format!("{nanoseconds:.0} ns"),
    }
}

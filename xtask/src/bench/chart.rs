//! fsbench as a chart: a row per workload, and a dot per contender on a logarithmic scale.

use std::fmt::Write;

use anyhow::Result;

use crate::bench::Figures;

const COLOURS: [&str; 3] = ["#d9480f", "#868e96", "#1c7ed6"];
const TICKS: [&str; 6] = ["10 ns", "100 ns", "1 µs", "10 µs", "100 µs", "1 ms"];
const LEFT: f64 = 140.0;
const DECADE: f64 = 112.0;
const TOP: f64 = 72.0;
const ROW: f64 = 26.0;

pub fn draw(series: [(&str, &Figures); 3]) -> Result<String> {
    let workloads = &series[0].1.0;
    let bottom = TOP + ROW * workloads.len() as f64;
    let x = |nanoseconds: f64| LEFT + DECADE * (nanoseconds.log10() - 1.0);
    let mut svg = String::new();
    writeln!(
        svg,
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 740 {}" font-family="sans-serif" font-size="13" fill="#212529">"##,
        bottom + 24.0
    )?;
    writeln!(svg, r##"<rect width="100%" height="100%" fill="#fff"/>"##)?;
    writeln!(
        svg,
        r#"<text x="16" y="24" font-weight="bold">fsbench: time per operation (further left is faster)</text>"#
    )?;
    for (index, label) in (0..).zip(TICKS) {
        let at = LEFT + DECADE * f64::from(index);
        writeln!(svg, r##"<path d="M{at} {}V{}" stroke="#dee2e6"/>"##, TOP - 12.0, bottom - 10.0)?;
        writeln!(svg, r#"<text x="{at}" y="{}" text-anchor="middle">{label}</text>"#, bottom + 8.0)?;
    }
    for (index, (name, _)) in (0..).zip(workloads) {
        let y = TOP + ROW * f64::from(index);
        writeln!(svg, r#"<text x="{}" y="{}" text-anchor="end">{name}</text>"#, LEFT - 12.0, y + 4.0)?;
        writeln!(svg, r##"<path d="M{LEFT} {y}h{}" stroke="#f1f3f5"/>"##, DECADE * 5.0)?;
        // Each has a height of its own, so that none hides another that is as fast.
        for (((_, figures), colour), y) in series.iter().zip(COLOURS).zip([y - 4.0, y, y + 4.0]).rev() {
            writeln!(svg, r#"<circle cx="{:.0}" cy="{y}" r="5" fill="{colour}"/>"#, x(figures.get(name)))?;
        }
    }
    for (index, ((label, _), colour)) in (0..).zip(series.iter().zip(COLOURS)) {
        let at = LEFT + 150.0 * f64::from(index);
        writeln!(
            svg,
            r#"<circle cx="{at}" cy="44" r="5" fill="{colour}"/><text x="{}" y="48">{label}</text>"#,
            at + 10.0
        )?;
    }
    Ok(svg + "</svg>\n")
}

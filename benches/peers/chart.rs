//! The results as a bar chart.

use std::fmt::Write;

use crate::{Contestant, Results, Row};

const LABEL_WIDTH: f64 = 370.0;
/// The length of a bar that equals clang's figure.
const UNIT: f64 = 170.0;
const LONGEST_RATIO: f64 = 2.2;
const BAR: f64 = 11.0;
const TOP: f64 = 44.0;

fn color(contestant: Contestant) -> &'static str {
    match contestant {
        Contestant::Kilncc { .. } => "#d9480f",
        Contestant::Clang => "#212529",
        Contestant::Gcc => "#74808c",
        Contestant::Tcc => "#c3cad1",
    }
}

pub fn draw(rows: &[Row], results: &Results, peers: &[Contestant]) -> String {
    let others: Vec<_> = peers.iter().copied().filter(|&peer| peer != Contestant::Clang).collect();
    let (mut shapes, mut y) = (String::new(), TOP);
    let mut add = |shape: String| writeln!(shapes, "{shape}").expect("writing to a string cannot fail");
    let bar = |x: f64, y: f64, length: f64, contestant, label: &str| {
        format!(
            r#"<rect x="{x}" y="{y}" width="{length:.1}" height="{}" fill="{}"/><text x="{:.1}" y="{}" font-size="10">{label}</text>"#,
            BAR - 1.0,
            color(contestant),
            x + length + 4.0,
            y + BAR - 2.0
        )
    };
    for (index, &contestant) in [Contestant::KILNCC].iter().chain(&others).enumerate() {
        add(bar(20.0 + 70.0 * index as f64, 20.0, BAR, contestant, contestant.name()));
    }
    for row in rows.iter().filter(|row| !matches!(row.kilncc, Contestant::Kilncc { one_job: true, .. })) {
        let (x, label) = (LABEL_WIDTH - 8.0, row.description.replace('`', ""));
        add(format!(r#"<text x="{x}" y="{}" text-anchor="end">{label}</text>"#, y + BAR));
        for &contestant in [row.kilncc].iter().chain(&others) {
            if let Some(ratio) = results.ratio(row, contestant) {
                add(bar(LABEL_WIDTH, y, ratio.min(LONGEST_RATIO) * UNIT, contestant, &format!("{ratio:.2}")));
            }
            y += BAR;
        }
        y += BAR;
    }
    let (width, baseline) = (LABEL_WIDTH + LONGEST_RATIO * UNIT + 40.0, LABEL_WIDTH + UNIT);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{y}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
<text x="{baseline}" y="30" text-anchor="middle">clang-22 = 1; shorter is better</text>
<path d="M{baseline} 36V{y}" stroke="{}" stroke-dasharray="3"/>
{shapes}</svg>
"#,
        color(Contestant::Clang)
    )
}

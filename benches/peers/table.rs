//! The results as a Markdown table.

use crate::{Contestant, Results, Row, Work};

pub fn print_line(cells: impl IntoIterator<Item = String>) {
    println!("| {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

pub fn print_table(rows: &[Row], results: &Results, peers: &[Contestant]) {
    let mut titles = vec!["Work", "Runs", "kilncc"];
    titles.extend(peers.iter().map(|peer| peer.name()));
    print_line(titles.iter().map(|&title| title.into()));
    println!("|---|{}", "--:|".repeat(titles.len() - 1));

    for row in rows {
        let cell = |&contestant: &Contestant| {
            let figure = row.metric.format(results.median(row, contestant)?);
            Some(match contestant {
                Contestant::Clang => figure,
                _ => format!("{figure} ({:.2})", results.ratio(row, contestant)?),
            })
        };
        let figures = [&row.kilncc].into_iter().chain(peers).map(cell);
        let labels = [row.description.clone(), results.rounds(row).to_string()];
        print_line(labels.into_iter().chain(figures.map(or_failed)));
    }
    print_run_summary(rows, results, peers);
    println!("\nFigures are medians. In parentheses: the ratio to clang-22.");
}

fn print_run_summary(rows: &[Row], results: &Results, peers: &[Contestant]) {
    let runs: Vec<_> = rows.iter().filter(|row| matches!(row.work, Work::Run(_))).collect();
    if runs.len() < 2 {
        return;
    }
    let print = |title: &str, summarize: fn(Vec<f64>) -> f64| {
        let cell = |&contestant: &Contestant| {
            let ratios = runs.iter().map(|row| results.ratio(row, contestant));
            Some(format!("({:.2})", summarize(ratios.collect::<Option<_>>()?)))
        };
        let figures = [&Contestant::KILNCC].into_iter().chain(peers).map(cell);
        let labels = [format!("Run time, {title} of {}", runs.len()), String::new()];
        print_line(labels.into_iter().chain(figures.map(or_failed)));
    };
    print("geometric mean", |ratios| ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64));
    print("worst", |ratios| ratios.into_iter().fold(0.0, f64::max));
}

fn or_failed(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| "failed".into())
}
